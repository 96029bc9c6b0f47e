import re
from urllib.parse import parse_qs

import pytest
from playwright.sync_api import expect

from explorer.page.shell import TABS
from tests.released.test_stored_files import LINKS, LINKS_WITH_TEXT


@pytest.mark.parametrize("link", LINKS)
def test_a_released_link_opens_on_its_network_method_tab_and_step(visit, link):
    fields = {name: values[0] for name, values in parse_qs(link).items()}
    user = visit(f"?{link}&utm_source=mail", has_player=False)
    # The page writes its own address, without the stranger's field, once it has the result.
    expect(user.page).not_to_have_url(re.compile("utm_source"))
    for name in {"network", "method", "step"} & set(fields):
        expect(user.page).to_have_url(re.compile(rf"[?&]{name}={re.escape(fields[name])}(&|$)"))
    tab = user.page.get_by_role("tab", name=TABS[fields.get("tab", "explore")].title)
    expect(tab).to_have_attribute("aria-selected", "true")
    if "step" in fields:
        expect(user.status).to_contain_text(f"Step {fields['step']}:")
    expect(user.alert).to_have_count(0)


@pytest.mark.parametrize(("link", "text"), LINKS_WITH_TEXT.items())
def test_a_released_link_shows_what_it_did(visit, link, text):
    user = visit(f"?{link}", has_player=False)
    user.sees(text)
