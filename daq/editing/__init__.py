"""Changing bench, protocol, job and comparison files, with their comments kept."""
