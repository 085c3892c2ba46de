"""Maps, their crossplots, and arbitrary lines."""
