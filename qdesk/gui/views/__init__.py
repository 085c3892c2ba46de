"""Widgets and figures. They draw what they are given and emit gestures; they never edit the project."""
