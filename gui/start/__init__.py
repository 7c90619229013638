"""The first page, and setting up a new run."""
