"""A physical bench, and the wire dialects of the instruments on it."""
