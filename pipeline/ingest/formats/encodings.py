"""Bytes to text: Unicode where the bytes are Unicode, else the code page that makes words."""

import codecs
import re

from pipeline.common.messages import message
from pipeline.ingest.cells import UnreadableFileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE_BYTES = 200_000
_CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-r")
_COMMON_LETTERS = "оеаинтсрвлкмдпу"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, code_page: str | None) -> str:
    if content.startswith(b"%PDF"):
        raise UnreadableFileError(message("file.not_a_table"))
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(content):
            _require_text(content[:_SAMPLE_BYTES].decode(error.encoding, "replace"))
            line = content[: error.start].decode(error.encoding, "replace").count("\n") + 1
            raise UnreadableFileError(
                message("file.mixed_encodings", line=line, encoding=error.encoding.upper())
            ) from error
        text = content.decode(code_page or _code_page(content), "replace")
    text = text.rstrip("\x00\x1a")
    _require_text(text)
    return text


def _require_text(text: str) -> None:
    sample = text[:4000]
    if len(_CONTROL.findall(sample)) > 2 + len(sample) // 100:
        raise UnreadableFileError(message("file.not_a_table"))


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of Latin text is 0, and of Cyrillic text 4.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high = content[start:2000:2]
        if high.count(0) + high.count(4) > 0.8 * len(high):
            return encoding
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    """Text in a code page almost never forms the byte pairs that are letters in UTF-8."""
    sample = content[:_SAMPLE_BYTES]
    in_pairs = 2 * len(re.findall(rb"[\xc3\xd0\xd1][\x80-\xbf]", sample))
    is_word = re.search(rb"(?:[\xd0\xd1][\x80-\xbf]){3}", content) is not None
    return is_word or in_pairs * 2 > len(re.findall(rb"[\x80-\xff]", sample))


def _code_page(content: bytes) -> str:
    words = re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", content[:_SAMPLE_BYTES] + b" ")
    # Accented letters stand singly among Latin ones; Cyrillic ones make whole words.
    accented = sum(len(word) <= 4 and re.search(rb"[A-Za-z]", word) is not None for word in words)
    if accented * 2 > len(words):
        return "cp1252"
    letters = b"".join(words)
    if not re.search(rb"[\x80-\xff]{3}", b" ".join(words)):
        return "cp1251"

    def score(page: str) -> float:
        text = letters.decode(page, "replace")
        # Case tells cp1251 from KOI8-R, which swaps it.
        small = sum(map(text.count, _COMMON_LETTERS))
        return small + 0.9 * sum(map(text.count, _COMMON_LETTERS.upper()))

    return max(_CYRILLIC_PAGES, key=score)
