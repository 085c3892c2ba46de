"""Figures of velocities and Q from gathers."""
