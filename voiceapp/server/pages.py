"""Serve the pages in static/, with their scripts and styles."""

from functools import partial
from pathlib import Path

from aiohttp import web

_STATIC = Path(__file__).with_name("static")
_PAGES = {"index.html": "/", "kiosk.html": "/kiosk", "admin.html": "/admin"}
# Not left to `mimetypes`: on Windows the registry may call a script plain text, which browsers refuse.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # The page's address may hold the token.
    "Cache-Control": "no-cache",
}


def add_routes(app: web.Application) -> None:
    for path in _STATIC.iterdir():
        if path.suffix in _TYPES:
            route = _PAGES.get(path.name, f"/static/{path.name}")
            app.router.add_get(route, partial(_file, path.read_bytes(), _TYPES[path.suffix]))


async def _file(content: bytes, kind: str, _: web.Request) -> web.Response:
    return web.Response(body=content, content_type=kind, charset="utf-8", headers=_HEADERS)
