"""The page in the browser: its shell and server, its views, and their components."""

from explorer.page.standalone import create_page

__all__ = ["create_page"]
