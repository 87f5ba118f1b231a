"""Integrals and extrema of Q and W: estimates by quadrature, each with its estimated error."""
