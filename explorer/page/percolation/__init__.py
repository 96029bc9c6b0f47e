"""The Percolation tab."""
