"""Jobs that make horizons."""
