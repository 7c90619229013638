"""Plots in the theme's colours, and the summary from which live ones are drawn."""
