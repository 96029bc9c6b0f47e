"""Small helpers for sentences with numbers in them."""


def counted(count: int, singular: str, plural: str = "") -> str:
    """'1 node', '1,024 nodes'."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def amount(number: float) -> str:
    """'1,251', '3.75'."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def listed(names: list[str], most: int = 8) -> str:
    """The first few names, quoted."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(shortened(name, 60)) for name in names[:most]) + more


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.0f} ms" if seconds >= 0.001 else "under 1 ms"
