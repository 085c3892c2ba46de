"""Log tracks and the crossplot."""
