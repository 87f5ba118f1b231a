"""Rules of thumb that propose cuts, orders and contours. No ball's truth rests on them.

A poor proposal costs time or widens a ball, and the driver then tries again.
"""
