"""The paper's methods, on one board: leaf removal, greedy, belief propagation and decimation."""
