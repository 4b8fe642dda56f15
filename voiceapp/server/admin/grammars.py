"""Routes that change grammars while calls run: for everyone, or with ?call=ID for one call."""

import asyncio
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from aiohttp import web

from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.server.access import SWITCHBOARD
from voiceapp.server.admin.guard import add_guarded
from voiceapp.transports.http import read_json, refusal


def add_routes(app: web.Application) -> None:
    add_guarded(app, "GET", "/admin/calls", _calls)
    add_guarded(app, "GET", "/admin/grammars", _list)
    add_guarded(app, "PUT", "/admin/grammars/{name}", _put)
    add_guarded(app, "DELETE", "/admin/grammars/{name}", _remove)
    add_guarded(app, "PUT", "/admin/selection", _select)


async def _calls(request: web.Request) -> web.Response:
    lines = request.app[SWITCHBOARD].lines.values()
    return web.json_response({"calls": [{"id": line.id, "channel": line.kind} for line in lines]})


async def _list(request: web.Request) -> web.Response:
    return _describe(_grammars(request))


async def _put(request: web.Request) -> web.Response:
    grammars, name = _grammars(request), request.match_info["name"]
    change = grammars.replace if name in grammars.names else grammars.add
    return await _apply(grammars, partial(change, name, text=await request.read()))


async def _remove(request: web.Request) -> web.Response:
    grammars = _grammars(request)
    return await _apply(grammars, partial(grammars.remove, request.match_info["name"]))


async def _select(request: web.Request) -> web.Response:
    grammars = _grammars(request)
    names = await read_json(request)
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise refusal(web.HTTPBadRequest, 'Send a JSON list of grammar names, such as ["menu"].')
    return await _apply(grammars, partial(grammars.select, *names))


def _grammars(request: web.Request) -> Grammars:
    switchboard, call = request.app[SWITCHBOARD], request.query.get("call")
    if call is None:
        return switchboard.agent.grammars
    if call not in switchboard.lines:
        raise refusal(web.HTTPNotFound, f"There is no call {call}. GET /admin/calls lists those under way.")
    return switchboard.lines[call].call.grammars


async def _apply(grammars: Grammars, change: Callable[[], None]) -> web.Response:
    await asyncio.to_thread(change)
    return _describe(grammars)


def _describe(grammars: Grammars) -> web.Response:
    return web.json_response(
        {"names": grammars.names, "selected": grammars.selected, **asdict(grammars.stats)}
    )
