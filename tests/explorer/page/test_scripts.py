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
    "twice": 'import {next} from "./count.js"\nconst START = 2\nexport function twice() { return START * next() }\n',
    "main": 'import {next as draw} from "./count.js"\nimport {\n  twice,\n} from "./twice.js"\n'
    "export const found = [draw(), twice(), draw()]\n",
}


@pytest.fixture
def scripts(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "ASSETS", tmp_path)
    (tmp_path / "scripts").mkdir()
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
