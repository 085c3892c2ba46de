"""The window: views draw and emit, controllers turn gestures into edits and jobs."""
