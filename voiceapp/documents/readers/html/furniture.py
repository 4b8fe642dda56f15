"""Tell a page's content from the site around it: menus, footers, banners and controls."""

import re

from voiceapp.documents.outline import is_sayable
from voiceapp.documents.readers.html.tree import Element, classes, set_of

_TAGS = set_of(
    """title script style noscript template nav footer svg iframe object canvas audio video
    select datalist textarea dialog rt rp annotation annotation-xml"""
)
_ROLES = set_of("navigation contentinfo search menu menubar dialog alertdialog doc-pagebreak doc-toc")
# Only whole names count, since a class such as "has-footer" marks a page's content.
_NAMES = set_of(
    """nav navbar navigation footer site-footer breadcrumb breadcrumbs skip-link cookie-banner
    headerlink mw-editsection main-menu site-menu navheader navfooter toc table-of-contents
    site-header pagination share-buttons modal dropdown-menu pagebreak pagenum"""
)
_CONSENT = re.compile(r"cookie|consent|gdpr|onetrust|cc-window", re.I)
_MOST_BANNER_WORDS = 150
_LEAST_MENU_LINKS = 3


def is_furniture(element: Element) -> bool:
    if element.tag in _TAGS:
        # The foot of a quotation, card or section belongs to it.
        return element.tag != "footer" or not element.xpath(
            "parent::blockquote | parent::figure | parent::details"
        )
    if element.tag in ("html", "body") or not element.attrib:
        return False
    names = [*classes(element), *element.get("epub:type", "").split()]
    return (
        element.get("role") in _ROLES
        or not _NAMES.isdisjoint([*names, element.get("id", "").lower() * (element.tag == "div")])
        or _is_cookie_banner(element)
    )


def is_in_furniture(element: Element) -> bool:
    return is_furniture(element) or any(map(is_furniture, element.iterancestors()))


def mark_menus(page: Element) -> None:
    for menu in [element for element in page.iter("ul", "menu", "div") if _is_menu(element)]:
        menu.tag = "nav"


def _is_cookie_banner(element: Element) -> bool:
    """Whether an element is a cookie banner.

    The name alone is not enough: a bakery has cookies too, and a clinic has consent forms.
    """
    if not _CONSENT.search(" ".join(element.get(name, "") for name in ("class", "id", "aria-label"))):
        return False
    text = " ".join(element.itertext()).lower()
    asks = re.search(r"\b(?:uses?|accept|allow|reject)\b[^.]{0,40}\bcookies\b", text)
    return bool(asks) and len(text.split()) <= _MOST_BANNER_WORDS and element.find(".//h1") is None


def _is_menu(element: Element) -> bool:
    """Whether an element is a menu: only links, named as a menu or in a list with no lead-in."""
    is_named = "menu" in f"{element.get('class', '')} {element.get('id', '')}".lower()
    if not (is_named or element.tag in ("ul", "menu")) or element.xpath("ancestor::main | ancestor::article"):
        return False
    if element.xpath("count(.//a[@href])") < _LEAST_MENU_LINKS:
        return False
    introduction = element.xpath("string(preceding-sibling::*[1][self::p or self::h2 or self::h3])")
    unlinked = element.xpath(".//text()[not(ancestor::a)]")
    return (is_named or not introduction) and not any(map(is_sayable, unlinked))
