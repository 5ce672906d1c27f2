"""Moves Now on, and records what has happened up to then: the plan itself, except where the planner says otherwise."""

from hangar_planner.model.recording.entry import LIFTED, Entry
from hangar_planner.model.recording.now import at_now, likely_now
from hangar_planner.model.recording.recorder import Recorder

__all__ = ["LIFTED", "Entry", "Recorder", "at_now", "likely_now"]
