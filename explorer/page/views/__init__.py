"""One module per tab or panel."""
