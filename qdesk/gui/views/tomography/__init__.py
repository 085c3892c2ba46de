"""Figures of a tomography, and the list of its steps."""
