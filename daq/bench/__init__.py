"""The bench file: instruments, their roles and limits, and the standards."""
