"""Uncertainty after the GUM (JCGM 100) and its Monte Carlo supplement (JCGM 101)."""
