"""Reads people, their skills, the shift codes and the roster.

`sheets` settles which sheets hold them, with `grid` and `days` for a roster's shape. `persons`, `codes` and `roster`
read the rows, and `notes` says what will not work as it may be expected to.
"""
