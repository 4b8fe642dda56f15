"""Parse XML without fetching anything and without expanding any entity that it declares."""

import re
from html.entities import html5

from lxml import etree

from voiceapp.documents import limits
from voiceapp.documents.readers.html import Element
from voiceapp.errors import InputError

_DECLARATION = re.compile(r"\A[\s\ufeff]*<\?xml[^>]*>")
_DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>", re.S)
_REFERENCE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!#\w+;)(?:([\w.:-]+);)?", re.S)


def without_entities(text: str) -> str:
    """Remove the DOCTYPE and every entity reference.

    HTML's named characters are kept. Any other entity reads as its name, and a bare & as itself.
    """

    def plain(found: re.Match[str]) -> str:
        if found[0].startswith("<"):
            return found[0]
        characters = html5.get(f"{found[1]};", found[1]) if found[1] else "&"
        return "".join(f"&#{ord(character)};" for character in characters)

    return _REFERENCE.sub(plain, _DOCTYPE.sub("", _DECLARATION.sub("", text), count=1))


def parse_xml(text: str) -> Element:
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(without_entities(text).encode(), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            limits.check_nesting(limits.NESTING + 1)
        raise InputError(f"it is not valid XML ({error.msg}); correct it or export it again") from None
    depth = 0
    for event, element in etree.iterwalk(root, events=("start", "end")):
        depth += 1 if event == "start" else -1
        limits.check_nesting(depth)
        element.tag = local_name(element.tag)  # Namespaces differ between versions of one format.
    return root


def local_name(name: str) -> str:
    return name.rpartition("}")[2]
