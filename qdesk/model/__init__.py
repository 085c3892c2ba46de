"""The project: items, selection, undo and saving. No Qt."""
