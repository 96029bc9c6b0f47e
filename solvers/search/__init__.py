"""Minimum set cover, with costs and demands. Nothing here knows of graphs."""
