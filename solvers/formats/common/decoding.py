"""Converting bytes in any encoding, with any line ends, to UTF-8 with line feeds."""

import codecs
import re

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.options import is_text_encoding

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp932", "gb18030", "cp949", "big5", "euc_jp", "cp1253", "cp1255", "cp1256", "koi8_r")
_USUAL_SIGNS = "‘’“”–—…€£°·×§\xa0"
_SAMPLE = 2**18


def marked_encoding(head: bytes) -> str | None:
    """The encoding that the start of a file shows or declares."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:2000:2].count(0), head[1:2000:2].count(0)
    if max(even, odd) > max(min(len(head), 2000) / 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := _XML_ENCODING.match(head):
        name = declared[1].decode()
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        if is_text_encoding(name) and "<?xml".encode(name) == b"<?xml":
            return name
    return None


def as_utf8(data: bytes, encoding: str | None, notes: list[str], warnings: list[str]) -> bytes:
    """Decode with `encoding` or, without one, as UTF-8 or else a legacy code page, which is a guess."""
    if encoding and codecs.lookup(encoding).name != "utf-8":
        data = _transcoded(data, encoding)
    elif not data.isascii() and not _is_utf8(data):
        guess = encoding or _legacy_page(data)
        data = _transcoded(data, guess)
        notes.append(f"not UTF-8, so decoded as {guess}")
        warnings.append(
            f"The text is not UTF-8, and {guess} is a guess. If {_foreign_word(data)!r} looks wrong, name the encoding."
        )
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if b"\r" in data:
        # Doubled returns come from Windows programs that translate line ends twice.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\n" + codecs.BOM_UTF8 in data:  # files joined end to end
        data = data.replace(b"\n" + codecs.BOM_UTF8, b"\n")
    data = data.rstrip(b"\x00\x1a")
    if (offset := data.find(0)) >= 0:
        raise InputError(f"line {line_of(data, offset)}: binary data, where text was expected")
    return data


def line_of(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _foreign_word(data: bytes) -> str:
    """The first word with a character outside ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = first.start() if first else 0
    word = re.search(r"\w*[^\x00-\x7f]+\w*", data[max(start - 20, 0) : start + 40].decode(errors="ignore"))
    return word[0] if word else ""


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _transcoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        line = line_of(data, getattr(error, "start", 0))
        raise ChoiceNeeded(f"line {line}: the text is not valid {encoding}; name its encoding", "encoding") from None


def _legacy_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + _SAMPLE]
    if 0 in data[:_SAMPLE]:
        raise InputError("this is not a text file, nor an archive or workbook of a kind that can be read")
    lenient = sample.decode(errors="replace")
    if sum(sign > "\x7f" for sign in lenient) > 2 * lenient.count("\ufffd"):
        return "utf-8"  # damaged or mixed UTF-8, which must not pass for something else
    runs = re.findall(rb"[\x80-\xff]+", sample)
    inside_words = len(re.findall(rb"[a-z]{2}[\x80-\xff]|[\x80-\xff][a-z]{2}", sample))
    if sum(map(len, runs)) > 1.6 * len(runs) and inside_words < len(runs) / 3:
        from charset_normalizer import from_bytes

        # Whole words outside ASCII mean another script. On a few accents, this library guesses wildly.
        if match := from_bytes(sample[: sample.rfind(b"\n") + 1] or sample, cp_isolation=list(_OTHER_PAGES)).best():
            return match.encoding
    return max(_LATIN_PAGES, key=lambda page: _plausibility(sample.decode(page, errors="replace")))


def _plausibility(text: str) -> int:
    """How many of the characters outside ASCII could stand where they do in a name."""
    score = 0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        sign, before = match[0], text[match.start() - 1 : match.start()]
        if sign == "\ufffd":
            score -= len(text)
        after = text[match.end() : match.end() + 1]
        is_stray_capital = sign.isupper() and (before.islower() or (before.isalpha() and after.islower()))
        score += sign in _USUAL_SIGNS or (sign.isalpha() and not is_stray_capital)
    return score
