"""The plan builder that obeys every rule, and the searches that drive it."""
