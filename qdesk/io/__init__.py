"""File formats: detect, read, write."""
