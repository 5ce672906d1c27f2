"""The panels around the Gantt."""
