"""One module per command: its docstring is the help, `add_arguments` declares it and `run` does it."""
