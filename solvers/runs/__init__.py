"""The table of methods, running one of them, and the table of nodes that results."""
