"""Prestack gathers: sorting, moveout, and Q from peak frequency against offset."""
