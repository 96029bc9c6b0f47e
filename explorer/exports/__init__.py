"""Taking results out. `kinds.py` holds the table of exports."""
