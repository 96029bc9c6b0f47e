"""From a graph and a problem to a set cover, and back to a set of nodes with its replay."""
