"""The import preview, and the report of an unexpected error."""
