"""What the methods share: from sets of readings to points, with their budgets and workings."""
