"""Answers about a plan: why it is as it is, what would help, how sure it is, and which search is best."""
