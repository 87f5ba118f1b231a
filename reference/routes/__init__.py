"""The ways to a value. A route sums a formula in balls and adds the bounds on what it left out.

It asks `heuristics` where to cut and where to integrate, and checks each answer itself.
"""
