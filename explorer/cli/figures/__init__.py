"""The data figures and the table of the paper, from fresh computation."""
