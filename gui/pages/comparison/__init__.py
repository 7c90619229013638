"""The page on which laboratories are compared."""
