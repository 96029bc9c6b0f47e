"""The controls that choose a network, a problem and a method."""
