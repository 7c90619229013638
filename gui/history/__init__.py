"""Gauges over the years."""
