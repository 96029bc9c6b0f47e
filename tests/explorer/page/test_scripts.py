"""How the browser's scripts are linked and linted."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from explorer import resources
from tests.explorer.page.driver import ROOT

SCRIPTS = {
    "count": "const START = 10\nlet made = 0\nexport const next = () => START + made++\n",
    "twice": 'import {next} from "./count.js"\nimport TABLE from "../table.json" with {type: "json"}\n'
    "const START = TABLE.factor\nexport function twice() { return START * next() }\n",
    "main": 'import {next as draw} from "./count.js"\nimport {\n  twice,\n} from "./twice.js"\n'
    "export const found = [draw(), twice(), draw()]\n",
}


@pytest.fixture
def scripts(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "ASSETS", tmp_path)
    (tmp_path / "scripts").mkdir()
    (tmp_path / "table.json").write_text('{"factor": 2}')
    for name, text in SCRIPTS.items():
        (tmp_path / "scripts" / f"{name}.js").write_text(text)
    return tmp_path / "scripts"


def test_an_imported_script_runs_once_and_keeps_its_names_to_itself(browser, scripts):
    load = "async (text) => (await import(URL.createObjectURL(new Blob([text], {type: 'text/javascript'})))).found"
    with browser.new_context() as context:
        assert context.new_page().evaluate(load, resources.script("main")) == [10, 22, 12]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('import * as count from "./count.js"', "cannot link"),
        ('import count from "./count.js"', "cannot link"),
        ('import "./count.js"', "cannot link"),
        ("import {next} from './count.js'", "cannot link"),
        ('import {next} from "./count.js";', "cannot link"),
        ('import {next} from "count"', "cannot link"),
        ('const count = await import("./count.js")', "cannot link"),
        ('export {next} from "./count.js"', "cannot link"),
        ("export let made = 0", "cannot link"),
        ('import {next} from "./lost.js"', "lost.js, which does not exist"),
        ('import {START as first} from "./count.js"', "START, which count.js does not export"),
        ('import {found} from "./new.js"\nexport const found = 1', "import each other"),
    ],
)
def test_what_cannot_be_linked_is_refused_by_name(scripts, text, complaint):
    (scripts / "new.js").write_text(text)
    with pytest.raises(resources.LinkError, match=f"new.js.*{complaint}"):
        resources.script("new")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("export const found = next()", "no-undef"),
        ('import {START} from "./count.js"\nexport const found = START', "named"),
        ('import {next} from "./count.js"\nexport const found = next()', None),
    ],
)
def test_the_linter_refuses_a_name_that_is_not_imported_or_not_exported(scripts, text, complaint):
    (scripts / "new.js").write_text(text)
    shutil.copy(ROOT / ".oxlintrc.json", scripts)
    oxlint = shutil.which("oxlint", path=Path(sys.executable).parent)
    done = subprocess.run([oxlint], cwd=scripts, capture_output=True, text=True)
    assert (done.returncode != 0) == bool(complaint) and (complaint or "") in done.stdout
