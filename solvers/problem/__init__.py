"""The definition of a problem, its costs, and the independent check of an answer."""
