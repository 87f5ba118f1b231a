"""Proven bounds. Each is a lemma of docs/methods/, and holds for every argument it accepts.

Nothing here imports a heuristic. A free parameter may be picked roughly, but a hypothesis counts as
met only if the balls prove it.
"""
