"""The open project, and the only ways in which it changes: edits, solving and undo."""
