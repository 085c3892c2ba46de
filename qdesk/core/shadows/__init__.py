"""Bodies of excess loss in a stack, found by the shadows that they cast."""
