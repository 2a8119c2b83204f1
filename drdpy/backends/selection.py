"""From the user's choice of backend to one that is ready for work."""

import contextlib
import functools
import logging
from collections.abc import Iterator

from drdpy.backends.magma.settings import (
    MagmaNotInstalledError,
    MagmaSettings,
    MagmaUnavailableError,
    magma_settings,
)
from drdpy.backends.options import BACKENDS
from drdpy.backends.pari_backend import PariBackend
from drdpy.backends.protocol import Backend
from drdpy.errors import InputError

OPERATIONS = ("tate_curve", "algebraic_l_value", "narrow_class_field", "mordell_weil")
logger = logging.getLogger(__name__)


@contextlib.contextmanager
def open_backend(
    choice: str | Backend = "auto",
    *,
    magma_command: str | None = None,
    magma_time_limit: float | None = None,
    grh: bool = False,
) -> Iterator[Backend]:
    """The backend named `auto`, `pari` or `magma`. An open one is passed through, and stays open.

    `magma_command` defaults to $DRDPY_MAGMA, then to `magma`. `magma_time_limit` is in seconds for each
    operation. `grh` lets Magma's descent assume the generalised Riemann hypothesis. Asking for `magma` where
    it does not start is an InputError.

    >>> with open_backend("pari") as backend:
    ...     print(backend.algebraic_l_value((0, -1, 1, -10, -20)).ratio)
    1/5
    """
    if not isinstance(choice, str) and all(hasattr(choice, name) for name in ("name", *OPERATIONS)):
        yield choice
        return
    if choice not in BACKENDS:
        raise InputError(f"the backend must be one of {', '.join(BACKENDS)}, not {choice!r:.40}")
    if choice == "pari":
        # $DRDPY_MAGMA is not read, so a mistake in it cannot stop a run that has no use for it.
        magma_settings("magma" if magma_command is None else magma_command, magma_time_limit, grh)
        yield PariBackend()
        return
    settings = magma_settings(magma_command, magma_time_limit, grh)
    with contextlib.ExitStack() as stack:
        try:
            backend = _start_magma(settings, stack, fall_back=choice == "auto")
        except MagmaUnavailableError as error:
            if choice == "magma":
                raise InputError(f"the backend magma is not available: {error}") from None
            if isinstance(error, MagmaNotInstalledError):
                _note_that_magma_is_not_installed()
            else:
                logger.warning("using PARI: %s", error)
            backend = PariBackend()
        yield backend


def _start_magma(settings: MagmaSettings, stack: contextlib.ExitStack, *, fall_back: bool) -> Backend:
    # The bridge and pexpect are imported only if there is a program to run.
    settings.command()
    from drdpy.backends.fallback import FallbackBackend
    from drdpy.backends.magma.backend import MagmaBackend

    magma = MagmaBackend(settings)
    stack.callback(magma.session.close)
    magma.session.start()
    return FallbackBackend(magma, PariBackend()) if fall_back else magma


@functools.cache
def _note_that_magma_is_not_installed() -> None:
    """Once in each process: this is the usual case, and no fault."""
    logger.info("using PARI: there is no `magma` on the PATH")
