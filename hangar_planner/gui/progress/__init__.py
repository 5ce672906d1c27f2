"""The windows in which the planner records what has happened: progress and findings."""
