"""Work off the event loop: jobs, fair turns on the cores, and the server's cache."""
