"""The page on which a bench is described and its instruments are tried."""
