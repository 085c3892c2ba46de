"""A well as the tracks and the crossplot show it."""
