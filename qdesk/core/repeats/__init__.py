"""What changed between two surveys of the same ground."""
