"""Pressure and vacuum gauges."""
