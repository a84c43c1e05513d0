"""Audits an exposure report together with the other exhibits of its filing."""

from validator.filing.auditing import audit_filing
from validator.filing.files import load_exhibit

__all__ = ["audit_filing", "load_exhibit"]
