"""Waiting and reading for as long as the readings show it to be needed, and no longer."""
