"""Picking, tracking and editing horizons."""
