"""Reading networks from files. `kinds.py` holds the table of formats."""
