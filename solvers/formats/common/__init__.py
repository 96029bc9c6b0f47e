"""What all readers share: unpacking, decoding, rows and cells, and building the graph."""
