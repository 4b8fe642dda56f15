"""Give each page one address, and say which addresses belong to a crawl."""

import mimetypes
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath
from urllib.parse import quote, unquote, urljoin, urlsplit, urlunsplit

from voiceapp.fetcher import is_url

_OFFICE_SUFFIXES = ".doc", ".docx", ".odt", ".xls", ".xlsx", ".xlsm", ".ods", ".ppt", ".pptx", ".odp"
FILE_SUFFIXES = frozenset((".pdf", ".rtf", ".epub", *_OFFICE_SUFFIXES))
TEXT_SUFFIXES = frozenset((".html", ".htm", ".xhtml", ".txt", ".md", ".csv"))
_SCRIPT_SUFFIXES = frozenset((".php", ".asp", ".aspx", ".jsp", ".cfm", ".shtml"))
_ASSET_SUFFIXES = frozenset((".css", ".js", ".zip", ".gz", ".exe", ".dmg", ".ics", ".rss", ".atom", ".webp"))
_TRACKING = re.compile(
    r"(?:utm_\w+|(?:g|d|fb|ms|tt|tw|y)cl(?:k?id)|[gw]braid|gad_source|srsltid|mc_[ce]id|_ga|_gl|_+hs\w+|mkt_tok"
    r"|igshid|[mp][tk]m?_(?:campaign|source|medium|kwd)|phpsessid|jsessionid|sessionid|cfid|cftoken)(?:=|$)",
    re.I,
)
_HOST = re.compile(r"[\w.-]+|[0-9a-f:.]+")
_SESSION = re.compile(r";jsessionid=[^/]*", re.I)
_UNRESERVED = re.compile(r"[\w.~-]", re.A)
_MOST_CHARACTERS = 2000
_MOST_REPEATED_FOLDERS = 3


def normal(link: str, base: str = "") -> str:
    """One spelling of a link (RFC 3986, 6.2), without fragment or tracking. "" if it is no web address."""
    try:
        parts = urlsplit(urljoin(base, link.strip()))
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        path, query = _escaped(_SESSION.sub("", parts.path)), _escaped(parts.query)
    except ValueError:
        return ""
    if not _HOST.fullmatch(host) or not is_url(f"{parts.scheme}://") or len(link) > _MOST_CHARACTERS:
        return ""
    host = f"[{host}]" if ":" in host else host
    host += "" if port in (None, {"http": 80, "https": 443}[parts.scheme]) else f":{port}"
    pairs = [pair for pair in query.split("&") if pair and not _TRACKING.match(pair)]
    pairs.sort(key=lambda pair: pair.partition("=")[0])
    path = urlsplit(urljoin("http://host/", f"./{path.lstrip('/')}")).path  # Resolves "." and "..".
    return urlunsplit((parts.scheme, host, path, "&".join(pairs), ""))


def _escaped(text: str) -> str:
    def plainest(escape: re.Match[str]) -> str:
        return character if _UNRESERVED.match(character := unquote(escape[0])) else escape[0].upper()

    text = re.sub(r"%(?![0-9a-fA-F]{2})", "%25", text)
    return re.sub(r"%..", plainest, quote(text, safe="%/:?=&[]@+,;!$'()*"))


def suffix_of(url: str) -> str:
    return PurePosixPath(urlsplit(url).path).suffix.lower()


def is_worth_asking(url: str) -> bool:
    """False for pictures and the like, and for the endless paths that a wrong relative link makes."""
    kind = mimetypes.types_map.get(suffix_of(url), "")
    if suffix_of(url) in _ASSET_SUFFIXES or kind.startswith(("image/", "audio/", "video/", "font/")):
        return False
    folders = Counter(filter(None, urlsplit(url).path.split("/")))
    return max(folders.values(), default=0) <= _MOST_REPEATED_FOLDERS


@dataclass(frozen=True)
class Scope:
    """A site, and the folder of it that is crawled."""

    scheme: str
    host: str
    folder: str  # With no slash at its end.

    @classmethod
    def of(cls, start: str, landing: str) -> "Scope":
        """The scope of the address `start`, which led to `landing`."""
        scheme, host, *_ = urlsplit(landing)
        asked = cls(scheme, host, _folder(start))
        return asked if asked.holds(landing) else cls(scheme, host, _folder(landing))

    def own(self, url: str) -> str:
        """A normal address as this site spells it, or "" if it is on another site.

        Links to one site differ in their scheme, and in whether they have "www".
        """
        parts = urlsplit(url)
        is_own = parts.netloc.removeprefix("www.") == self.host.removeprefix("www.")
        return urlunsplit((self.scheme, self.host, *parts[2:])) if is_own else ""

    def holds(self, url: str) -> bool:
        return bool(self.own(url)) and f"{urlsplit(url).path}/".startswith(f"{self.folder}/")

    def place(self, url: str) -> PurePosixPath:
        """Where a page lies within the folder, which gives its category."""
        path = urlsplit(url).path
        within = path.removeprefix(self.folder).strip("/") if self.holds(url) else ""
        return PurePosixPath(unquote(within or PurePosixPath(path).name) or self.host)


def _folder(url: str) -> str:
    path = urlsplit(url).path
    is_file = suffix_of(url) in TEXT_SUFFIXES | _SCRIPT_SUFFIXES
    return (path.rpartition("/")[0] if is_file else path).rstrip("/")
