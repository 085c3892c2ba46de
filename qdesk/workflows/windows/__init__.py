"""One Q between two windows on a section, or between two depths on a VSP."""
