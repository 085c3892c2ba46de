"""Frequency attributes of traces."""
