"""A stored run, played back."""
