"""Input fields, and the forms that are built from them."""
