"""What compiling the solver with numba needs."""
