"""The former name of `drdpy.tables.records`."""

from drdpy.tables.records import Table, describe_statuses

__all__ = ["Table", "describe_statuses"]
