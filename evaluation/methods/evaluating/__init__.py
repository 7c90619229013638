"""Taking a run or a table through its method, and what is said beside the results."""
