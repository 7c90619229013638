"""Vacuum transmitters with a serial interface of their own, and controllers for several gauges."""
