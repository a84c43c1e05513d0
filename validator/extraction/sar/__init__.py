"""Reads the tables and plots of a SAR measurement report into rows of entries."""
