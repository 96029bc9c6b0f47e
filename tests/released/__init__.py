"""What users hold from each release. The numbered folders were written by that release, and never change."""

from pathlib import Path

VERSION_1 = Path(__file__).parent / "1"
