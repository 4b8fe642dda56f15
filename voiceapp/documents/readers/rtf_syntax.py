"""Parse RTF into its groups, control words and text."""

import re
from typing import NamedTuple

from voiceapp.documents import limits
from voiceapp.errors import InputError

_TOKEN = re.compile(
    rb"([{}])|\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|((?:[^\\{}]++|\\'[0-9a-fA-F]{2}|\\[\\{}])++)|\\(.?)", re.S
)
_ESCAPE = re.compile(rb"\\'(..)|\\(.)|[\r\n]+")
_CODE_PAGES = {77: "mac_roman", 128: "cp932", 129: "cp949", 134: "gbk", 136: "cp950", 161: "cp1253"}
_CODE_PAGES |= {162: "cp1254", 163: "cp1258", 177: "cp1255", 178: "cp1256", 186: "cp1257", 204: "cp1251"}
_CODE_PAGES |= {2: "latin-1", 222: "cp874", 238: "cp1250"}


class Word(NamedTuple):
    name: str
    value: int  # 1 where none is given, which turns a property on.


class Group(list["Group | Word | bytes | str"]):
    """What stands between two braces. Bytes are text in the code page of the font that is in use."""

    is_optional = False

    @property
    def name(self) -> str:
        return self[0].name if self and isinstance(self[0], Word) else ""


def parse_rtf(content: bytes) -> Group:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    content = content.lstrip(b"\xef\xbb\xbf \t\r\n")
    if not content.startswith(b"{\\rtf"):
        raise InputError("it is not RTF; open it and save it again, or correct its extension")
    limits.check_count(
        content.count(b"\\") + content.count(b"{"), limits.RTF_MARKUP, "control words and groups"
    )
    groups, fallbacks = [Group()], [1]  # How many characters stand in for each Unicode one, in old readers.
    at, to_skip = 1, 0
    while token := _TOKEN.match(content, at):
        brace, name, value, text, symbol = token.groups()
        at, group = token.end(), groups[-1]
        if text:
            text = _ESCAPE.sub(
                lambda found: bytes.fromhex(found[1].decode()) if found[1] else found[2] or b"", text
            )
            group += [text[to_skip:]] if text[to_skip:] and group.name != "pict" else []
            to_skip = max(to_skip - len(text), 0)
            continue
        to_skip = 0
        if brace == b"{":
            groups.append(Group())
            group.append(groups[-1])
            fallbacks.append(fallbacks[-1])
            limits.check_nesting(len(groups))
        elif brace:
            if len(groups) == 1:
                return group
            del groups[-1], fallbacks[-1]
        elif symbol == b"*":
            group.is_optional = group.is_optional or not group
        elif name == b"bin":
            at += max(int(value or 0), 0)
        elif name == b"uc":
            fallbacks[-1] = max(int(value or 1), 0)
        elif name == b"u":
            _add_character(group, int(value or 32) % 2**16)
            to_skip = fallbacks[-1]
        else:
            word = "par" if symbol in (b"\n", b"\r") else (name or symbol).decode("latin-1")
            group.append(Word(word, int(value or 1)))
    raise InputError("it is cut off; open it and save it again")


def _add_character(group: Group, code: int) -> None:
    # A character beyond 16 bits is written as two halves.
    if 0xDC00 <= code < 0xE000 and group and isinstance(first := group[-1], str):
        group[-1] = (first + chr(code)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    else:
        group.append(chr(code))


def decoded(text: bytes, charset: int | None, code_page: int) -> str:
    if charset not in _CODE_PAGES:
        try:  # Some programs write UTF-8, whatever they declare.
            return text.decode()
        except UnicodeDecodeError:
            pass
    try:
        return text.decode(_CODE_PAGES.get(charset or 0, f"cp{code_page}"), "replace")
    except LookupError:
        return text.decode("cp1252", "replace")
