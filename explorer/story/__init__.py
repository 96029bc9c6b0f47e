"""What a run says: its steps, their sentences, and the facts about each node."""
