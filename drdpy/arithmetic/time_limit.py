"""Time limits that reach into Python, PARI, fpylll and the kernel.

One call of FLINT or GMP runs to its end before a limit strikes; `isolation.isolated` stops those too.
"""

import contextlib
import numbers
import signal
import time
from collections.abc import Iterator
from typing import Any

from drdpy.arithmetic.interrupts import AlarmInterrupt, handled_by_cysignals
from drdpy.arithmetic.isolation import announced_limit
from drdpy.arithmetic.pari import pari_session
from drdpy.errors import InputError, TimeLimitError

# The longest interval that every platform's timer accepts: about three years.
LONGEST_TIMER = 1e8
# A shorter timer could ring before the block is entered.
SHORTEST_TIMER = 1e-4
# Python drops an exception that is raised in a finaliser, so the alarm rings again until the block is left.
REPEAT_SECONDS = 1.0


def require_seconds(seconds: Any, name: str = "a time limit") -> float | None:
    """A positive number of seconds as a float, or None for no limit."""
    if seconds is None:
        return None
    if isinstance(seconds, numbers.Real) or hasattr(seconds, "__float__"):
        with contextlib.suppress(TypeError, ValueError, RuntimeError):
            if seconds > 0:
                return float(min(seconds, LONGEST_TIMER))
    raise InputError(f"{name} must be a positive number of seconds, not {seconds!r:.40}")


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise TimeLimitError if the block takes longer than `seconds` of wall time. None sets no limit.

    The block is a `pari_session`, so running out of memory is a ComputationError too.
    Limits nest: one that an enclosing limit would pre-empt does nothing, so it cannot swallow the outer one.
    """
    seconds = require_seconds(seconds)
    with pari_session():
        outer, repeat = signal.getitimer(signal.ITIMER_REAL)
        if seconds is None or 0 < outer <= seconds:
            yield
            return
        if seconds < SHORTEST_TIMER:
            raise TimeLimitError.after(seconds)
        started = time.monotonic()
        try:
            with announced_limit(seconds), handled_by_cysignals(signal.SIGALRM), pari_session():
                try:
                    signal.setitimer(signal.ITIMER_REAL, seconds, REPEAT_SECONDS)
                    yield
                finally:
                    signal.setitimer(signal.ITIMER_REAL, 0)
        except AlarmInterrupt:
            raise TimeLimitError.after(seconds) from None
        finally:
            if outer:
                signal.setitimer(signal.ITIMER_REAL, max(outer - (time.monotonic() - started), 1e-3), repeat)
