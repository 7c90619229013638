"""Forming a reference value at one point. This folder knows arrays, and no files."""
