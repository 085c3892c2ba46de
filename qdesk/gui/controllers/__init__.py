"""Turns gestures into undoable edits and jobs. Each subpackage is a subject, with `install(bench)`."""
