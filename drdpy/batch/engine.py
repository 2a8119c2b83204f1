"""The former name of `drdpy.batch.computation`."""

from drdpy.batch.computation import available_cores, compute

__all__ = ["available_cores", "compute"]
