"""What each box says on its wire: a table from patterns to what it does with its sensors."""
