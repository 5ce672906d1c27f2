"""A problem as arrays, the features that it uses, and a solution of it."""
