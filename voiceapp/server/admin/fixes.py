"""Routes that list and change the fixes file. A change names the revision that its editor was shown."""

import asyncio
import hashlib
import time
from dataclasses import replace
from datetime import datetime
from typing import Any

from aiohttp import web

from voiceapp.call.agent import Agent
from voiceapp.errors import InputError
from voiceapp.fixes.fix import Fix, Notice
from voiceapp.fixes.format import fix_table, read_fix
from voiceapp.server.access import SWITCHBOARD
from voiceapp.server.admin.guard import add_guarded
from voiceapp.transports.http import read_json, refusal

_LAST_TIME = 2**35  # In the year 3058. Far later ones overflow a date.


def add_routes(app: web.Application) -> None:
    add_guarded(app, "GET", "/admin/fixes", _list)
    add_guarded(app, "POST", "/admin/fixes", _add)
    add_guarded(app, "PUT", "/admin/fixes/{id}", _edit)
    add_guarded(app, "DELETE", "/admin/fixes/{id}", _remove)
    add_guarded(app, "PUT", "/admin/notice", _set_notice)
    add_guarded(app, "PUT", "/admin/respellings", _respell)


async def sent_fix(request: web.Request) -> Fix:
    """The fix in the request's body, which has the keys of one in the file."""
    if not isinstance(table := await read_json(request), dict):
        raise InputError('Send JSON such as {"wordings": ["Is there a sauna?"], "answer": "No."}.')
    return replace(read_fix(table), id=table.get("id", ""))


def _agent(request: web.Request) -> Agent:
    return request.app[SWITCHBOARD].agent


async def _list(request: web.Request) -> web.Response:
    return web.json_response(await asyncio.to_thread(_everything, _agent(request)))


def _everything(agent: Agent) -> dict[str, Any]:
    contents, flaws, texts = agent.fixes.current(fresh=True), agent.flaws(), agent.collection.index.texts
    titles = dict(zip(texts.ids.all(), texts.titles.all(), strict=True)) if contents.fixes else {}
    return {
        "file": agent.fixes.path and str(agent.fixes.path),
        "problem": agent.fixes.problem,
        "fixes": [
            fix_table(fix)
            | {"kind": fix.kind, "revision": fix.revision, "flaw": flaws.get(fix.id)}
            | {"title": fix.passage and titles.get(fix.passage.document)}
            for fix in contents.fixes
        ],
        "notice": contents.notice and _described(contents.notice, agent),
        "greeting": agent.greet()[1].say,
        "respellings": dict(contents.respellings),
        "routes": list(agent.config.routes),
        "has_operator": bool(agent.config.operator),
    }


async def _add(request: web.Request) -> web.Response:
    fix = await asyncio.to_thread(_agent(request).fixes.add, await sent_fix(request))
    return web.json_response({"id": fix.id, "revision": fix.revision})


async def _edit(request: web.Request) -> web.Response:
    fix = replace(await sent_fix(request), id=request.match_info["id"])
    replaced = await asyncio.to_thread(_agent(request).fixes.edit, fix, _sent_revision(request))
    return web.json_response({"id": fix.id, "revision": fix.revision, "replaced": fix_table(replaced)})


async def _remove(request: web.Request) -> web.Response:
    removed = await asyncio.to_thread(
        _agent(request).fixes.remove, request.match_info["id"], _sent_revision(request)
    )
    return web.json_response({"removed": fix_table(removed)})


def _sent_revision(request: web.Request) -> str:
    if not (revision := request.query.get("revision")):
        raise InputError("Add ?revision= with the fix's revision, which GET /admin/fixes gives.")
    return revision


async def _set_notice(request: web.Request) -> web.Response:
    agent = _agent(request)
    notice = _sent_notice(await read_json(request), agent)
    current = (await asyncio.to_thread(agent.fixes.current, fresh=True)).notice
    if request.query.get("revision", "") != _revision(current):
        message = "Someone else has changed the notice, so yours is not saved. Look at theirs, and try again."
        raise refusal(web.HTTPConflict, message)
    await asyncio.to_thread(agent.fixes.set_notice, notice, current)
    return web.json_response({"revision": _revision(notice)})


def _sent_notice(body: Any, agent: Agent) -> Notice | None:
    match body:
        case {"text": None}:
            return None
        case {"text": str(text)} if body.get("until") is None:
            return Notice(text)
        case {"text": str(text), "until": int(until) | float(until)} if until < _LAST_TIME:
            if until <= time.time():
                raise InputError("The notice's end has already passed. Choose a later time.")
            return Notice(text, datetime.fromtimestamp(int(until)).astimezone(agent.config.time_zone))
    raise InputError('Send JSON such as {"text": "We close early today.", "until": SECONDS_SINCE_1970}.')


def _described(notice: Notice, agent: Agent) -> dict[str, Any]:
    now, until = datetime.now(agent.config.time_zone), notice.until
    return {
        "text": notice.text,
        "until": until and until.replace(tzinfo=until.tzinfo or now.tzinfo).timestamp(),
        "holds": notice.holds_at(now),
        "revision": _revision(notice),
    }


def _revision(notice: Notice | None) -> str:
    if not notice:
        return ""
    return hashlib.sha256(f"{notice.until} {notice.text}".encode()).hexdigest()[:12]


async def _respell(request: web.Request) -> web.Response:
    fixes = _agent(request).fixes
    match await read_json(request):
        case {"word": str(word), "said": str() | None as said}:
            before = (await asyncio.to_thread(fixes.current, fresh=True)).respellings
            await asyncio.to_thread(fixes.respell, word, said)
            replaced = next((before[each] for each in before if each.lower() == word.lower()), None)
            return web.json_response({"replaced": replaced})
    raise InputError('Send JSON such as {"word": "Leigh", "said": "Lee"}.')
