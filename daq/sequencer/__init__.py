"""Carrying out a plan on a bench, one step at a time."""
