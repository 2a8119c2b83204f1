"""The exceptions that drdpy raises on purpose."""


class DrdpyError(Exception):
    """Base class. The command line prints the message and exits with status 1."""


class InputError(DrdpyError, ValueError):
    """The request makes no sense or lies beyond a stated limit. The command line exits with status 2."""


class ComputationError(DrdpyError):
    """A valid request could not be answered, or an answer failed a check."""


class TimeLimitError(ComputationError):
    """A computation passed its time limit."""

    @classmethod
    def after(cls, seconds: float) -> "TimeLimitError":
        return cls(f"passed the time limit of {seconds:g} s")


class PrecisionError(ComputationError):
    """Too few p-adic digits are known for the operation."""


class MemoryLimitError(InputError):
    """The work was refused before it began, as it cannot fit in the memory that this process may use."""


class OutOfMemoryError(ComputationError):
    """Memory ran out in the middle of the work."""
