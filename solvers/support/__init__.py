"""What all the science leans on: Numba defaults, threads, randomness, deadlines, progress, parameters and limits."""
