"""The exceptions and the warning that gwcore raises."""


class InputError(ValueError):
    """An argument or a file is not valid. The message names the cause."""

    __module__ = "gwcore"


class ConvergenceError(RuntimeError):
    """The solver has no trustworthy answer."""

    __module__ = "gwcore"


class AccuracyWarning(UserWarning):
    """The tolerance was not reached, or the list of modes may be incomplete."""

    __module__ = "gwcore"
