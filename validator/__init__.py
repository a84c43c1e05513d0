"""Recomputes RF exposure reports."""
