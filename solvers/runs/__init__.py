"""The table of methods, running one of them, and what a run says of each node."""
