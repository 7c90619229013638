"""Plots in the theme's colours."""
