"""Figures of compensation and of Q models."""
