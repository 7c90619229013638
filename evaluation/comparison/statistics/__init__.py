"""The arithmetic: transfer standard, reference value, equivalence and link."""
