"""The panels around the Gantt, and the analyses that a planner opens."""
