"""The two ways in which a request is refused."""


class InputError(ValueError):
    """An argument that is not finite, cannot be read, or does not suit the chosen method."""


class BudgetError(InputError):
    """A valid request that would take more work than the stated budget."""
