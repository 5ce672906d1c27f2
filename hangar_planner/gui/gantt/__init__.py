"""The Gantt: one layout and one painter for the screen, for paper and for pictures."""
