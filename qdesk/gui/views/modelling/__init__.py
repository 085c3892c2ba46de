"""Figures of synthetics, and of the split into intrinsic and stratigraphic loss."""
