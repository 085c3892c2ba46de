"""Depth migration as a job."""
