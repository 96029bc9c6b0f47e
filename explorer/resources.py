"""The files under `assets/`."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package, and a checkout beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
_IMPORT = re.compile(r'^import \{([^}]*)\} from "\./(\w+)\.js"$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)


def script(*names: str) -> str:
    """One text for the browser: these scripts, after those that they import.

    Panel takes a component's script as text, in which a relative import has nothing to be relative to. So each
    imported script gets a scope of its own, and is bound to a name. The named scripts share one scope.
    """
    imported: dict[str, str] = {}

    def linked(name: str) -> str:
        return _IMPORT.sub(bind, (ASSETS / "scripts" / f"{name}.js").read_text("utf-8"))

    def bind(statement: re.Match[str]) -> str:
        names, origin = statement.groups()
        if origin not in imported:
            text = linked(origin)
            exports = ", ".join(_EXPORT.findall(text))
            imported[origin] = f"const ${origin} = (() => {{\n{_EXPORT.sub('', text)}\nreturn {{{exports}}}\n}})()"
        return f"const {{{names.replace(' as ', ': ')}}} = ${origin}"

    own = [linked(name) for name in names]
    return "\n".join([*imported.values(), *own])


def style(*names: str) -> str:
    return "\n".join((ASSETS / "styles" / f"{name}.css").read_text("utf-8") for name in names)
