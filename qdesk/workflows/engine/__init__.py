"""Runs a function over the blocks of a volume."""
