"""The page on which a protocol is edited, previewed and rehearsed."""
