"""Where each node goes."""
