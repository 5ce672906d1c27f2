"""From choices to a solution: every rule of the hangar is kept here, and the searches only choose."""
