"""Setting one search up by itself."""

from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.incumbent import Incumbent
from hangar_planner.solver.search.worker import Shared, Worker


def new_worker(case, old=None, iterations=200, seed=0):
    """Its best is the first solution."""
    incumbent = Incumbent()
    shared = Shared(Prepared(case, old), Budget(None, iterations, lambda: False), incumbent, incumbent)
    shared.offer(shared.prepared.first)
    return Worker(shared, seed)
