"""The error that the command line reports as bad input (exit status 2)."""


class InputError(ValueError):
    """An argument or a file cannot be used, or the work is past a stated limit."""
