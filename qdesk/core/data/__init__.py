"""The kinds of data that every subject shares."""
