"""From comparison.toml, tables and runs to a checked `Comparison`."""
