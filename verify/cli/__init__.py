"""The `kerrcert` command. Modules here import NumPy, Numba and FLINT only inside commands."""
