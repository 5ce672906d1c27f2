"""Faster searches for the plain case: one crew in each group, one task at a time on each aircraft."""
