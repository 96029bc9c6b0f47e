"""One browser tab's request, result, state and address, and the lessons that drive them."""
