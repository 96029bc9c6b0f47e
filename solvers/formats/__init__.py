"""Reading networks from files. `reading.py` holds the table of formats."""
