"""The compiled loops behind `fast.husimi` and `fast.wigner`; docs/methods/fast.md derives them."""
