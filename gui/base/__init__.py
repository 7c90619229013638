"""What every widget may use: the preferences, the theme, and work in the background."""
