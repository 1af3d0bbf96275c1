"""Bytes to text."""

import codecs
import re

from ...errors import DesignError
from .headings import is_unit, read_heading
from .series_headings import SERIES

MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
CODE_PAGES = ("Windows-1252", "Windows-1253", "Windows-1251", "Mac-Roman", "cp437", "cp932", "GBK", "cp949")
MICRO = ("µg", "µS", "µs", "µM", "µL", "µl", "°C")


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    if not encoding and data[:400].count(0) > len(data[:400]) / 4:
        encoding = "UTF-16-LE" if data[1:400:2].count(0) > data[:400:2].count(0) else "UTF-16-BE"
    try:
        return data.decode(encoding or "UTF-8"), encoding or "UTF-8"
    except UnicodeDecodeError:
        if encoding:
            raise DesignError(
                f"The file is not text, or is damaged {encoding}. Save it as CSV or xlsx."
            ) from None
    # Digits are the same in every code page. A few bytes of "φ" or "µm" are too few for a
    # statistical detector, so take the page in which most headings make sense.
    pages = (*CODE_PAGES, "UTF-8")  # the last, for a file with one stray byte
    encoding = max(pages, key=lambda page: _sense(data[:8000].decode(page, "replace")))
    return data.decode(encoding, "replace"), encoding


def _sense(text: str) -> int:
    words = {word for word in re.split(r'[\s,;|"()\[\]/]+', text) if not word.isascii()}
    return sum(
        bool(read_heading(word) or (word.isalpha() and SERIES.roles([word])))
        or is_unit(word)
        or word in MICRO
        for word in words
    )
