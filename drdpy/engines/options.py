"""The engines' names, which the command line and the workflow need without loading the mathematics."""

from drdpy.errors import InputError

ENGINES = ("auto", "series", "cocycle")


def require_engine(engine: str) -> str:
    """One of `ENGINES`."""
    if not isinstance(engine, str) or engine not in ENGINES:
        raise InputError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r:.40}")
    return engine
