"""Attenuation logs, and saturation from Q."""
