"""The card that stands in the place of a view while the address lacks its network."""

from functools import partial
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.upload import Upload
from explorer.session.request import AbsentNetwork, UploadedNetwork
from explorer.session.view_state import ViewState

_LACKING = (
    "This link lacks its network",
    "It was made for somebody's own network, which neither the link nor this browser holds, so nothing is solved. "
    "Upload or paste that network, and the link's settings apply to it. You can also choose another in the menu.",
)
_ABANDONED = ("No network is open", "Solving yours was cancelled, or failed. Give it again, or choose one in the menu.")


def missing_network_card(state: ViewState) -> Any:
    network = state.solver.request.network
    title, why = _ABANDONED if isinstance(network, AbsentNetwork) and network.was_abandoned else _LACKING
    text = f'<div role="alert"><h2 class="large">{title}</h2>{paragraph(why)}</div>'
    upload = Upload(
        lambda name, content: state.solver.open_network(UploadedNetwork(name, content)), state.report, "Upload it"
    )
    paste = widgets.button("Paste it", partial(state.open_dialog, "import"))
    content = box("stack", markup(text), row(upload, paste, classes="buttons"), styles={"max-width": "32em"})
    return box("card grow", content, styles={"align-items": "center", "justify-content": "center"})
