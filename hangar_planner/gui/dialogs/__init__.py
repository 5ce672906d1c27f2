"""Short questions to the planner."""
