"""Names as GraphML's ids, which may hold only letters, digits and the signs . - _ and :.

Any other character is spelled by its code, as SQL/XML does it, so "New York" becomes `New_x0020_York`.
"""

import re

ESCAPED_IDS = "escaped_ids"
"""The graph's attribute by which a file says that its ids are spelled so. In any other file an id is the name."""

_UNFIT = re.compile(
    r"[^\w.:-]"
    r"|[ª²³µ¹º¼½¾\u2160-\u2bff\U00010000-\U0010ffff]"  # letters and digits to Python, but not to XML
    r"|_(?=x[0-9A-F]{4})"  # it would be taken for a code
)
_CODE = re.compile(r"_x(?!D[89A-F][0-9A-F]{2}_)((?:10|[1-9A-F])?[0-9A-F]{4})_")
"""That of a character, so neither half of a surrogate pair nor past the end of Unicode."""


def id_for(name: str) -> str:
    return _UNFIT.sub(lambda match: f"_x{ord(match[0]):04X}_", name)


def name_for(escaped: str) -> str:
    return _CODE.sub(lambda match: chr(int(match[1], 16)), escaped)
