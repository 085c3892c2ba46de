"""Q from stacked sections and cubes."""
