"""The solver's front door for trying other hours on duty, and for bringing the plan found back towards the old one."""

from hangar_planner.solver.trials.nearest import nearest_plan
from hangar_planner.solver.trials.played import Demand, Played
from hangar_planner.solver.trials.replay import Replay

__all__ = ["Demand", "Played", "Replay", "nearest_plan"]
