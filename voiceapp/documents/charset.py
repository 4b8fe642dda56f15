"""Detect a document's character encoding, and decode it."""

import codecs
import logging
import re
from contextlib import suppress
from pathlib import Path

from voiceapp.errors import InputError

log = logging.getLogger(__name__)

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*[\"']?([\w.:-]+)", re.I)
_LINE_END = re.compile("\r*\n|\r")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
# What English text holds beyond ASCII: accents within a word, and punctuation where it belongs.
_PLAUSIBLE = re.compile(
    r"(?<=[A-Za-z])[ß-öø-ÿœ]|(?<![A-Za-z])[ß-öø-ÿÀ-Ö](?=[a-z])|(?<=[A-Z])[À-Ö]"
    r"|(?<![A-Za-z])[‘“«£€•©§]|[”»…°®™½](?![A-Za-z])|’(?=(?:s|t|d|m|ll|re|ve)?\b)|[–—\xa0]"
)


def read_text(path: Path) -> str:
    """Decode a file, with every line end as a line feed. A guessed encoding is logged as a warning."""
    return decode(path.read_bytes(), str(path))


def decode(raw: bytes, name: str, charset: str = "") -> str:
    """Decode bytes as `read_text` does. `charset` is the one that their sender declared, if any."""
    text = _LINE_END.sub("\n", _decode(raw, name, charset)).rstrip("\x00\x1a")
    if len(_CONTROL.findall(text)) > len(text) / 50:
        raise InputError("it holds binary data, not text; save it as UTF-8 text")
    return text


def _decode(raw: bytes, name: str, charset: str) -> str:
    if encoding := _wide_encoding(raw):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"it is not valid {encoding.upper()} text; save it again as UTF-8") from None
    raw = raw.removeprefix(codecs.BOM_UTF8)
    # UTF-8 outranks a declaration: other encodings are hardly ever valid as it, and declarations go stale.
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8")
    declared = _DECLARATION.search(raw[:4096])
    if charset := charset or (declared[1].decode() if declared else ""):
        with suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(charset).name
            if not encoding.startswith("utf"):
                # As in browsers: pages labelled Latin-1 use the Windows quotes and dashes.
                return raw.decode("cp1252" if encoding in ("iso8859-1", "ascii") else encoding)
    if b"\x00" in raw.rstrip(b"\x00"):
        raise InputError("it holds binary data, not text; save it as UTF-8 text")
    text, encoding = _guess(raw)
    log.warning(
        "%s is not UTF-8, so it was read as %s; if it sounds wrong, save it as UTF-8.", name, encoding
    )
    return text


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, Latin text in UTF-16 still shows: every other byte is zero.
    even, odd = raw[0:2000:2], raw[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _guess(raw: bytes) -> tuple[str, str]:
    """Return the text and the name of the likeliest encoding."""
    escaped = raw.decode("utf-8", "surrogateescape")
    strays = len(_ESCAPED_BYTE.findall(escaped))
    if sum(not character.isascii() for character in escaped) >= 2 * strays:
        mended = _ESCAPED_BYTE.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "ignore"), escaped)
        return mended, "UTF-8 mixed with cp1252"
    # A statistical detector needs many non-ASCII bytes. On English with a few, it picks at random.
    if re.search(rb"[\x80-\xff]{4}", raw):
        from charset_normalizer import from_bytes

        if best := from_bytes(raw).best():
            return str(best), best.encoding
    readings = [(raw.decode(page, "replace"), page) for page in _WESTERN_CODE_PAGES]
    return max(readings, key=lambda reading: len(_PLAUSIBLE.findall(reading[0])))
