"""What the compiled kernels are made with: numba's options and cache, structs, arrays and random numbers."""
