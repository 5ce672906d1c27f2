"""The plan on paper and as pictures."""
