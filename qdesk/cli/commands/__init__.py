"""A module a command. Each has `configure(parser)` and `run(arguments)`; its docstring is its help."""
