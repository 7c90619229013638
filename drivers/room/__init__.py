"""Thermometers, barometers and hygrometers."""
