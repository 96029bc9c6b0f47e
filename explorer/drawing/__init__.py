"""Node positions, and the scenes that the browser paints."""
