"""The questions that a planner asks about a plan: why, what would help, how sure, and which is better."""
