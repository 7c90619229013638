"""A table of readings as the bench and the sets that a run would have given."""
