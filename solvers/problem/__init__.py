"""What is asked of a network, its costs, and the independent check of an answer."""
