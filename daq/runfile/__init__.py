"""The run file: one append-only, hash-chained SQLite database."""
