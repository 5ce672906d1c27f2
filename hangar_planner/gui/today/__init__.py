"""Today: what the floor does on one shift, and the morning's steps."""
