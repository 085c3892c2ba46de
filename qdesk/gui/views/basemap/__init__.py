"""Surveys seen from above."""
