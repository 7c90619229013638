"""Instruments that set a pressure."""
