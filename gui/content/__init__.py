"""What the pages show, worked out without Qt. A page keeps what is its own in its content.py."""
