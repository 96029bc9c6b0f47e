"""The files under `assets/`, and linking the browser's scripts into the one text that Panel takes."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package, and a checkout beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
_NAMED_IMPORT = re.compile(r'^import \{([^}]*)\} from "(\.[\w./]+\.js)"$', re.MULTILINE)
_JSON_IMPORT = re.compile(r'^import (\w+) from "(\.[\w./]+\.json)" with \{type: "json"\}$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)
_ANY_IMPORT_OR_EXPORT = re.compile(r"^[ \t]*(?:import|export)\b(?!:).*|\bimport\s*\(.*", re.MULTILINE)


class LinkError(Exception):
    """A script has an import or export that cannot be linked."""


def script(name: str) -> str:
    """The text of a script, after those that it imports.

    Panel takes a component's script as text, in which a relative import has nothing to be relative to. So each
    imported script gets a scope of its own, and is bound to a name. Only imports of names from a script and of a whole
    JSON file are linked. Anything else raises `LinkError` here, since the browser would only show an empty box.
    """
    modules: dict[Path, str] = {}

    def link(path: Path, importers: tuple[Path, ...]) -> str:
        def bind(statement: re.Match[str]) -> str:
            origin = _imported_file(path, statement[2])
            if origin in (*importers, path):
                raise LinkError(f"{path.name} and {origin.name} import each other")
            exports = _EXPORT.findall(origin.read_text("utf-8"))
            for wanted in re.findall(r"(\w+)(?: as \w+)?", statement[1]):
                if wanted not in exports:
                    raise LinkError(f"{path.name} imports {wanted}, which {origin.name} does not export")
            if origin not in modules:
                body = _EXPORT.sub("", link(origin, (*importers, path)))
                modules[origin] = f"(() => {{\n{body}\nreturn {{{', '.join(exports)}}}\n}})()"
            return f"const {{{statement[1].replace(' as ', ': ')}}} = $module{list(modules).index(origin)}"

        def bind_json(statement: re.Match[str]) -> str:
            origin = _imported_file(path, statement[2])
            modules.setdefault(origin, origin.read_text("utf-8"))
            return f"const {statement[1]} = $module{list(modules).index(origin)}"

        text = _JSON_IMPORT.sub(bind_json, _NAMED_IMPORT.sub(bind, path.read_text("utf-8")))
        if left := _ANY_IMPORT_OR_EXPORT.search(_EXPORT.sub("", text)):
            raise LinkError(f"{path.name}: cannot link {left[0].strip()!r}")
        return text

    own = link((ASSETS / "scripts" / f"{name}.js").resolve(), ())
    return "\n".join([*(f"const $module{number} = {text}" for number, text in enumerate(modules.values())), own])


def _imported_file(importer: Path, relative: str) -> Path:
    path = (importer.parent / relative).resolve()
    if not path.is_file():
        raise LinkError(f"{importer.name} imports {relative}, which does not exist")
    return path


def style(*names: str) -> str:
    return "\n".join((ASSETS / "styles" / f"{name}.css").read_text("utf-8") for name in names)
