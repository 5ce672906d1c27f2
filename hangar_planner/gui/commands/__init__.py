"""What the menus do, one file for each subject."""
