"""numba as the kernels need it."""
