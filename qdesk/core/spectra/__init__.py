"""Tapers, windows, spectra, bands and line fits. Time or frequency is always the last axis."""
