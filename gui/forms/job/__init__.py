"""Who asked for a calibration, who does it, and on what."""
