"""The protocol file, and the flat list of steps that it becomes on a bench."""
