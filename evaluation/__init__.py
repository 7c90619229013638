"""Tables in, results out: standards, reductions, budgets, comparisons and reports."""
