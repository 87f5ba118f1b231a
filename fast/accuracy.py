"""The one accuracy knob, and the warning given when it cannot be met."""


class AccuracyWarning(RuntimeWarning):
    """Some values may be further from the truth than the tolerance allows."""
