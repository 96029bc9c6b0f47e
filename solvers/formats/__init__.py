"""Reading networks from files. `reading.py` is the way in, and `kinds.py` lists the formats."""
