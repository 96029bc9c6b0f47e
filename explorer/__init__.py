"""All that faces a person: the command line and the page."""
