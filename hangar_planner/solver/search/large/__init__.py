"""The search for large hangars: annealing at two scales, a race between candidates, and a rolling horizon."""
