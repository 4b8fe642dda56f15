"""Serve the pages in static/, with their scripts and styles, in the organisation's name and colour."""

from functools import partial
from html import escape
from pathlib import Path
from string import Template

from aiohttp import web

from voiceapp.call.page_settings import Logo, PageSettings
from voiceapp.server import palette
from voiceapp.server.access import SWITCHBOARD

_STATIC = Path(__file__).with_name("static")
_CALLERS_PAGES = {"index.html": "/", "kiosk.html": "/kiosk"}
_PAGES = _CALLERS_PAGES | {"admin.html": "/admin"}
# Not left to `mimetypes`: on Windows the registry may call a script plain text, which browsers refuse.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors {}"
)
_UNFRAMED = _POLICY.format("'none'")
# An SVG that is opened by itself is a page, whose scripts would run as ours.
_LOGO_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # The page's address may hold the token.
    "Cache-Control": "no-cache",
}


def add_routes(app: web.Application) -> None:
    def add(route: str, content: bytes, kind: str, policy: str = _UNFRAMED) -> None:
        app.router.add_get(route, partial(_file, content, kind, policy))

    settings = app[SWITCHBOARD].agent.config.page
    for path in _STATIC.iterdir():
        if path.suffix in _TYPES:
            route = _PAGES.get(path.name, f"/static/{path.name}")
            content = _filled_in(path, settings) if path.name in _CALLERS_PAGES else path.read_bytes()
            framers = " ".join(settings.embed_origins) if route == "/" else ""
            add(route, content, _TYPES[path.suffix], _POLICY.format(framers) if framers else _UNFRAMED)
    logo = settings.logo or Logo((_STATIC / "icon.svg").read_bytes(), _TYPES[".svg"])
    add("/static/logo", logo.content, logo.media_type, _LOGO_POLICY)
    add(
        "/static/colour.css",
        palette.stylesheet(settings.colour).encode() if settings.colour else b"",
        "text/css",
    )


def _filled_in(path: Path, settings: PageSettings) -> bytes:
    name = escape(settings.name)
    page = Template(path.read_text(encoding="utf-8"))
    return page.substitute(
        topics=(_STATIC / "topics.part").read_text(encoding="utf-8"),
        name=name or "Ask a question",
        title=f"Ask a question – {name}" if name else "Ask a question",
        logo_class="own" if settings.logo else "plain" if settings.colour else "",
    ).encode()


async def _file(content: bytes, kind: str, policy: str, _: web.Request) -> web.Response:
    headers = _HEADERS | {"Content-Security-Policy": policy}
    charset = "utf-8" if kind.startswith("text/") else None
    return web.Response(body=content, content_type=kind, charset=charset, headers=headers)
