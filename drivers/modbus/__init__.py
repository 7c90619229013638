"""Relay boards and input modules that speak Modbus RTU or TCP."""
