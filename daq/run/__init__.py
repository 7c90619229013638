"""Starting, resuming and ending a run."""
