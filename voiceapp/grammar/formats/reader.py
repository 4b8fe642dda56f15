"""Read a grammar in any known format. The content decides which, not the file's name."""

import codecs
import re
from contextlib import suppress

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.checks import plain_lines
from voiceapp.grammar.rules import RuleSet

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_DECLARED = re.compile(
    rb"""\s*(?:\#(?:ABNF|JSGF)[ \t]+[\w.]+[ \t]+|<\?xml[^>]*?encoding\s*=\s*["'])([A-Za-z][\w.:-]{0,40})"""
)


def read_grammar(content: bytes, source: str) -> RuleSet:
    """Read SRGS in either form, or JSGF. `source` names it in errors; references are not followed."""
    encoding = _encoding(content)
    try:
        return _read(content.decode(encoding), source)
    except UnicodeDecodeError as error:
        flaw = error.start
    except (LookupError, UnicodeError):
        raise GrammarError(
            f"{source}:1:1: the encoding {encoding} is unknown; save the file as UTF-8, and declare that"
        ) from None
    # A stray byte in a comment or a copyright notice is harmless. In a rule, it is not guessed at.
    with suppress(GrammarError, UnicodeError):
        rules = _read(content.decode(encoding, "replace"), source)
        if "\ufffd" not in repr(rules):
            return rules
    lines = plain_lines(content[:flaw].decode(encoding)).split("\n")
    raise GrammarError(
        f"{source}:{len(lines)}:{len(lines[-1]) + 1}: the text is not valid {encoding.upper()}; "
        "save the file as UTF-8, or declare its true encoding in the first line"
    )


def looks_like_grammar(opening: bytes) -> bool:
    """Whether a file that begins with these bytes is meant as a grammar, be it a valid one or not."""
    letters = opening.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")  # In any encoding.
    if letters.startswith(b"<"):
        return re.search(rb"<(\w+:)?grammar\s", letters) is not None
    return letters[:5].upper() in (b"#ABNF", b"#JSGF")


def _read(text: str, source: str) -> RuleSet:
    text = text.removeprefix("\ufeff")
    opening = text.lstrip()[:5].upper()
    if opening == "#ABNF":
        from voiceapp.grammar.formats.abnf import read_abnf

        return read_abnf(text, source)
    if opening == "#JSGF":
        from voiceapp.grammar.formats.jsgf import read_jsgf

        return read_jsgf(text, source)
    if opening.startswith("<"):
        from voiceapp.grammar.formats.grxml import read_grxml

        return read_grxml(text, source)
    raise GrammarError(
        f"{source}:1:1: this is no grammar of a known format; "
        "begin it with '#ABNF 1.0 UTF-8;', '#JSGF V1.0;' or an SRGS <grammar> element"
    )


def _encoding(content: bytes) -> str:
    """A grammar's encoding. The bytes outrank the declaration, which editors do not update."""
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8"
    for encoding in _WIDE_ENCODINGS:
        if content.startswith(tuple(first.encode(encoding) for first in "\ufeff#<")):
            return encoding
    declared = match[1].decode() if (match := _DECLARED.match(content)) else "utf-8"
    # A declaration that could be read a byte at a time is not in a wide encoding, whatever it says.
    return "utf-8" if re.match(r"(?i)utf-?(16|32)", declared) else declared
