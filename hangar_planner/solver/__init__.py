"""The solver. `engine` and `simulation` are its front doors, and docs/architecture.md is its map.

Inside, things have the scheduling field's names: a problem as arrays is an instance, a plan for it is a solution, and
the best solution so far is the incumbent.
"""
