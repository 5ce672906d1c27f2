"""OR-Tools CP-SAT, for small tight problems and for proofs."""
