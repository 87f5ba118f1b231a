"""Certificates: how accurate a formula is, with proof, in a form that replays."""
