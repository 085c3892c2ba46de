"""Kirchhoff prestack depth migration, compensated for Q along each path."""
