"""The ports, the instruments on them, and the one gate through which they are moved."""
