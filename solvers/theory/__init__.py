"""What the paper predicts for random networks."""
