import json
import re
from urllib.parse import parse_qs

import pytest
from playwright.sync_api import expect

from explorer.page.shell import TABS
from tests.released import VERSION_3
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


# It writes the browser's stores as the release did, without the app's own scripts, which may change.
KEEP = """async ({query, history_state: state, upload}) => {
    const opening = indexedDB.open("domset", 1)
    opening.onupgradeneeded = () => opening.result.createObjectStore("uploads", {keyPath: "key"})
    await new Promise((resolve) => { opening.onsuccess = resolve })
    const writing = opening.result.transaction("uploads", "readwrite")
    writing.objectStore("uploads").put({key: upload.key, content: new Blob([upload.content]), usedAt: Date.now()})
    await new Promise((resolve) => { writing.oncomplete = resolve })
    opening.result.close()
    localStorage.setItem("domset-finished-lessons", JSON.stringify(["Leaf removal"]))
    localStorage.setItem("domset-solved-puzzles", JSON.stringify(["trap"]))
    history.replaceState(state, "", `/?${query}`)
}"""


def test_what_a_browser_kept_comes_back(visit):
    kept, user = json.loads((VERSION_3 / "browser.json").read_text("utf-8")), visit(locale="en-GB")
    user.page.route("**/blank", lambda route: route.fulfill(body="<p>", content_type="text/html"))
    user.page.goto(f"{user.url}blank")
    user.page.evaluate(KEEP, kept)
    user.page.reload()
    user.sees(kept["shows"])
    expect(user.status).to_contain_text("Step 2:")
    user.tab("Learn")
    expect(user.page.get_by_text("Done", exact=True)).to_have_count(1)
    user.tab("Challenge")
    expect(user.page.get_by_role("button", name="Solved:")).to_have_count(1)
