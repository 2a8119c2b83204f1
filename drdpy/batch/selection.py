"""The former name of `drdpy.batch.pair_selection`."""

from drdpy.batch.pair_selection import Selection

__all__ = ["Selection"]
