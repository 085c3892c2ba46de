"""Whole jobs: data and frozen settings in, a result out."""
