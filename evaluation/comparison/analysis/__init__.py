"""From results to an outcome: transfer standard, reference value, equivalence and link."""
