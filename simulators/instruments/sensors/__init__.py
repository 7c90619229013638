"""The physics of sensors and actuators. Nothing here knows a byte."""
