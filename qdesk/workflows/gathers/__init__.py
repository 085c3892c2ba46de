"""Workflows on prestack gathers."""
