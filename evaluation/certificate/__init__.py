"""Calibration certificates: what they state, and their two forms, PDF and DCC."""
