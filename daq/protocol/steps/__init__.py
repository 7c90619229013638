"""One module for each kind of step: its table in the file, its checks, duration and action."""
