"""The files under `assets/`."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package, and a checkout beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


def script(*names: str) -> str:
    """Join scripts into one module, in which each may use what the earlier ones define."""
    return "\n".join((ASSETS / "scripts" / f"{name}.js").read_text("utf-8") for name in names)


def style(*names: str) -> str:
    return "\n".join((ASSETS / "styles" / f"{name}.css").read_text("utf-8") for name in names)
