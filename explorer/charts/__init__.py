"""Charts from plain data, drawn by HoloViews for the page, for saved images and for the paper's figures."""
