"""The results of a run: table, curve, budgets, exclusions and export."""
