"""A generated survey with known Q."""
