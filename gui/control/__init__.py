"""Starting a run, following it, and all that the operator can ask of it from any page."""
