"""Shadows over the traces, their evidence, and the chart of the smallest."""
