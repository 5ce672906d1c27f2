"""What a plan is and when it is valid. Knows nothing of files, searches or windows."""
