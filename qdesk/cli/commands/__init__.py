"""The commands that are no workflow. Each has `configure(parser)` and `run(arguments)`."""
