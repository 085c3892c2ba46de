"""Frequency attributes, as volumes and along horizons."""
