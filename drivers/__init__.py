"""Bytes to readings: links, clocks and one module per instrument family."""
