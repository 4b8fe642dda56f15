"""The routes that tell a caller's page what can be asked, and the operator's notice.

They take POST because a browser then names the page's origin, which is how other sites are kept out.
"""

import asyncio
import time
from dataclasses import asdict

from aiohttp import web

from voiceapp.call.example_questions import example_questions
from voiceapp.call.workers import in_background
from voiceapp.search.topics import in_document, in_folder, matching
from voiceapp.server.access import OPTIONS, SWITCHBOARD, CallerAccess
from voiceapp.transports.http import read_json, refusal

_MAX_FIND_CHARACTERS = 100
_EXAMPLES_S = 60.0  # After this they are checked again, since the operator may have changed an answer.


def add_routes(app: web.Application) -> None:
    routes = _Routes(app)
    app.router.add_post("/topics", routes.topics)
    app.router.add_post("/examples", routes.examples)
    app.router.add_post("/notice", routes.notice)


class _Routes:
    def __init__(self, app: web.Application) -> None:
        self._switchboard, self._access = app[SWITCHBOARD], CallerAccess(app[OPTIONS])
        self._one_at_a_time = asyncio.Lock()  # Browsing must not take the threads that calls need.
        self._examples: asyncio.Task[list[str]] | None = None
        self._checked = (0, 0.0)  # For which agent, and when.

    async def topics(self, request: web.Request) -> web.Response:
        self._access.require_caller(request)
        body, index = await read_json(request), self._switchboard.agent.collection.index
        match {"folder": [], "document": "", "find": "", "start": 0} | body if type(body) is dict else None:
            case {
                "folder": list(path),
                "document": str(document),
                "find": str(find),
                "start": int(start),
            } if start >= 0 and len(find) <= _MAX_FIND_CHARACTERS and all(type(each) is str for each in path):
                async with self._one_at_a_time:
                    if find.strip():
                        listing = await in_background(matching, index, find, start)
                    elif document:
                        listing = await in_background(in_document, index, document, start)
                    else:
                        listing = await in_background(in_folder, index, path, start)
                return web.json_response(asdict(listing))
        raise refusal(
            web.HTTPBadRequest,
            'Send a JSON object. It may have "folder", a list of names; "document", an id; '
            f'"find", at most {_MAX_FIND_CHARACTERS} characters; and "start", a number from 0.',
        )

    async def examples(self, request: web.Request) -> web.Response:
        self._access.require_caller(request)
        agent, (checked_for, checked_at) = self._switchboard.agent, self._checked
        is_stale = checked_for != id(agent) or time.monotonic() - checked_at > _EXAMPLES_S
        if not self._examples or (is_stale and self._examples.done()):
            self._checked = id(agent), time.monotonic()
            self._examples = asyncio.create_task(in_background(example_questions, agent))
        return web.json_response({"questions": await asyncio.shield(self._examples)})

    async def notice(self, request: web.Request) -> web.Response:
        self._access.require_caller(request)
        return web.json_response({"text": await asyncio.to_thread(self._switchboard.agent.notice)})
