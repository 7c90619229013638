"""A run as it happens, and the views that replay shares with it."""
