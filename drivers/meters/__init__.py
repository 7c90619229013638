"""Multimeters and scanners, and the analogue outputs that are read through them."""
