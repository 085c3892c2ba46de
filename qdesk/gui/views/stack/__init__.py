"""Figures of Q from stacks."""
