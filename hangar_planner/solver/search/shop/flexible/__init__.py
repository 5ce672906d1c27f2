"""The search for a flexible job shop: each aircraft is one chain of tasks, and some tasks have a choice of group."""
