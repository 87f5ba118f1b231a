"""Certificates: how accurate a formula is for one state, with proof, in a form that replays."""
