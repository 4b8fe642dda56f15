"""The `[page]` table of the settings: how the callers' pages look, and which sites may frame them."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

PAGE_KEYS: dict[str, Any] = {"name": "", "logo": "", "colour": "", "questions": [], "embed_origins": []}

_MAX_LOGO_BYTES = 2 * 2**20
_SIGNATURES = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    "image/svg+xml": rb"(?:\xef\xbb\xbf)?\s*(?:<[?!].*)?<svg[\s>]",
}
# A host-source of Content Security Policy, with no wildcard. Nothing else may reach that header.
_ORIGIN = re.compile(r"https?://[a-z0-9-]+(?:\.[a-z0-9-]+)*(?::[0-9]{1,5})?")


@dataclass(frozen=True)
class Logo:
    content: bytes = field(repr=False)
    media_type: str


@dataclass(frozen=True)
class PageSettings:
    name: str = ""
    logo: Logo | None = None
    colour: str = ""  # As #rrggbb.
    questions: tuple[str, ...] = ()  # To show as examples.
    embed_origins: tuple[str, ...] = ()


def page_settings(table: dict[str, Any], folder: Path) -> PageSettings:
    """`table` has the keys and types of `PAGE_KEYS`. The logo's path is relative to `folder`."""
    given = PAGE_KEYS | table
    if not all(isinstance(each, str) and each.strip() for each in given["questions"]):
        raise ValueError("each of the page's questions must be words in quotes")
    return PageSettings(
        given["name"].strip(),
        _logo(given["logo"], folder) if given["logo"] else None,
        _colour(given["colour"]) if given["colour"] else "",
        tuple(given["questions"]),
        tuple(map(_origin, given["embed_origins"])),
    )


def _logo(name: str, folder: Path) -> Logo:
    if "://" in name:
        raise ValueError("the logo must be a file, since the pages load nothing from outside; save a copy")
    path = folder / Path(name).expanduser()
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_LOGO_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read the logo {path}: {error.strerror}; check the path") from None
    if len(content) > _MAX_LOGO_BYTES:
        raise ValueError(f"the logo {path} is over {_MAX_LOGO_BYTES // 2**20} MiB; save a smaller one")
    for media_type, signature in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            return Logo(content, media_type)
    raise ValueError(f"the logo {path} is not a PNG, JPEG, GIF, WebP or SVG picture; save it as one")


def _colour(written: str) -> str:
    digits = written.strip().removeprefix("#").lower()
    if not re.fullmatch(r"(?:[0-9a-f]{3}){1,2}", digits):
        raise ValueError(f'the colour {written!r} is not a hex code; write one such as "#0b6b62"')
    return "#" + (digits if len(digits) == 6 else "".join(2 * digit for digit in digits))


def _origin(written: object) -> str:
    if not _ORIGIN.fullmatch(origin := str(written).strip().lower().removesuffix("/")):
        raise ValueError(
            f"{written!r} in embed_origins is not an origin; "
            'write each site in full, with no path and no *, such as "https://www.example.org"'
        )
    return origin
