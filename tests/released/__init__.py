"""What users hold from each release. The numbered folders were written by that release, and never change."""

from pathlib import Path

VERSION_1, VERSION_2, VERSION_3 = VERSIONS = [Path(__file__).parent / number for number in ("1", "2", "3")]


def short_path(value):
    """Names a released file in a test's id, as `2/script.py`. Other values keep pytest's own names."""
    return value.relative_to(Path(__file__).parent).as_posix() if isinstance(value, Path) else None
