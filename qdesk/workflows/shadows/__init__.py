"""Gas shadows on stacks, and tests of the search on the same data."""
