from bokeh.document import Document

from explorer.page.components.fields import Switches


def test_switches_send_their_labels_before_what_is_pressed():
    switches, sent = Switches(), []
    model = switches.widget.get_root(Document())
    for name in ("active", "labels"):
        model.on_change(name, lambda attr, _, new: sent.append((attr, new)))
    switches.offer({"Force": print, "Domains": print}, ["Domains"])
    assert sent == [("labels", ["Force", "Domains"]), ("active", [1])]
