"""Readers of the file formats that were made for graphs and sparse matrices."""
