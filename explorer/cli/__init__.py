"""The `domset` command: one module for each of its commands, and the paper's figures."""

from explorer.cli.entry import main

__all__ = ["main"]
