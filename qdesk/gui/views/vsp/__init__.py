"""The figures of a VSP's Q profile."""
