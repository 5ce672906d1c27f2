"""The paper's three searches over its permutation encoding: IBA, GA and PSO."""
