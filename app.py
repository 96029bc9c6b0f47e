"""The entry point for `panel serve app.py`."""

from explorer.page import create_page

create_page().servable()
