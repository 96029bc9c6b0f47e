"""What keeps anybody from waiting for Numba: its cache, the process that fills it, and running kernels uncompiled."""
