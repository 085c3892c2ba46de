"""Jobs that measure Q on stacked sections and cubes."""
