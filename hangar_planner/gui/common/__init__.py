"""What every screen is made of: the theme, small widgets, notation, preferences and worker threads."""
