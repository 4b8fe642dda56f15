"""A web site on loopback, whose pages a test sets."""

import threading
import time
import zlib
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from voiceapp.documents.sources import documents_of


@dataclass
class Reply:
    body: str | bytes = ""
    status: int = 200
    headers: dict = field(default_factory=dict)


class PageHandler(BaseHTTPRequestHandler):
    """A page is its content, a status, a (location,) to redirect to, seconds to stall, or a Reply.

    It may also be a function from the request to one of those.
    """

    def do_GET(self):
        self.server.asked.append(self.path)
        page = self.server.pages.get(self.path, 404)
        match page(self) if callable(page) else page:
            case float(seconds):
                time.sleep(seconds)
                return
            case int(status):
                reply = Reply(status=status)
            case (location,):
                reply = Reply(status=302, headers={"Location": location})
            case other:
                reply = other if isinstance(other, Reply) else Reply(other)
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        tag = f'"{zlib.crc32(body)}"'
        status = 304 if self.headers["If-None-Match"] == tag else reply.status
        self.server.statuses.append(status)
        self.send_response(status)
        for header in ({"ETag": tag, "Content-Type": "text/html"} | reply.headers).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(b"" if status == 304 else body)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), PageHandler) as server:
        server.pages, server.statuses, server.url = {}, [], f"http://127.0.0.1:{server.server_port}"
        server.asked = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def titles(batches):
    return [document.title for document in documents_of(batches)]


def sitemap(*urls, root="urlset"):
    return f"<{root} xmlns='urn:sitemap'>{''.join(f'<url><loc>{url}</loc></url>' for url in urls)}</{root}>"
