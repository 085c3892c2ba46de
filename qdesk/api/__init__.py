"""Qdesk from Python. `qdesk/__init__.py` says which of these names are public."""
