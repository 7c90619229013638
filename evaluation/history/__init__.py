"""A gauge's calibrations over the years, and the drift that they show."""
