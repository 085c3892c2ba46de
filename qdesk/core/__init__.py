"""Data classes and the science: pure functions on arrays, in SI units."""
