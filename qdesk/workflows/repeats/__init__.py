"""Repeat surveys."""
