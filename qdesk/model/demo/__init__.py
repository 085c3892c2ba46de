"""The demo project: the generated survey with picks and results in place."""
