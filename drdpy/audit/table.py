"""The former name of `drdpy.audit.verification`."""

from drdpy.audit.verification import audit_rows, verify_table

__all__ = ["audit_rows", "verify_table"]
