"""What `explorer.plot` and `explorer.view` do."""
