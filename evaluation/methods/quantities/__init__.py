"""What the methods measure: a module for each quantity, as ``quantity`` describes it."""
