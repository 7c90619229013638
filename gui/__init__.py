"""The window. It shows events and sends requests."""
