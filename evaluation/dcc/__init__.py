"""PTB's Digital Calibration Certificate: its elements, and reading one as a table."""
