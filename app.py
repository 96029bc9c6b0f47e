"""The entry point for `panel serve app.py`."""

from explorer.page import create_page

# The page keeps its own address, and Panel's `location` would make each pane load its style sheets twice.
create_page().servable(location=False)
