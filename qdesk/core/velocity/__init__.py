"""Velocity models: RMS velocity against time and interval velocity against depth, anywhere."""
