"""The routes behind the operator's page: reports from the call log, corrections and exports."""

import asyncio
import heapq
import math
from collections.abc import Callable
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from aiohttp import web
from numpy.typing import NDArray

from voiceapp.call.workers import in_background
from voiceapp.calllog import exports, figures, reports
from voiceapp.calllog.clusters import group_questions
from voiceapp.calllog.corrections import correct
from voiceapp.calllog.repeats import mark_repeats
from voiceapp.errors import InputError
from voiceapp.index.index import Texts
from voiceapp.models.text import SentenceEncoder
from voiceapp.server.access import CALL_LOG, SWITCHBOARD
from voiceapp.server.admin.guard import add_guarded
from voiceapp.text.words import fold, words
from voiceapp.transports.http import read_json, refusal

T = TypeVar("T")

_MOST_TITLES = 8
_MOST_CHARACTERS = 2000


def add_routes(app: web.Application) -> None:
    for method, path, handler in (
        ("GET", "", _state),
        ("GET", "/outcomes", _outcomes),
        ("GET", "/topics", _topics),
        ("GET", "/calls", _calls),
        ("GET", "/unanswered", _unanswered),
        ("GET", "/documents", _documents),
        ("PUT", "/corrections", _correct),
        ("GET", "/queries.jsonl", partial(_export, exports.queries_jsonl, "application/jsonl")),
        ("GET", "/turns.csv", partial(_export, exports.turns_csv, "text/csv")),
    ):
        add_guarded(app, method, f"/admin/log{path}", handler)


async def _state(request: web.Request) -> web.Response:
    if not (log := request.app.get(CALL_LOG)):
        return web.json_response({"enabled": False})
    return web.json_response({"enabled": True, "retention_days": log.retention_days, "trouble": log.trouble})


async def _outcomes(request: web.Request) -> web.Response:
    complete = await _mark_repeats(request)
    counts = await _use_log(request, figures.outcomes, _time(request, "since", 0))
    return web.json_response(counts | {"complete": complete})


async def _topics(request: web.Request) -> web.Response:
    await _mark_repeats(request)
    return web.json_response(await _use_log(request, figures.topics, _time(request, "since", 0), vector))


async def _mark_repeats(request: web.Request) -> bool:
    """Mark repeated questions, and return whether all were. A log on a full disk must still be read."""
    try:
        return await _use_log(request, mark_repeats, _time(request, "since", 0), vector)
    except web.HTTPServiceUnavailable:
        return False


async def _calls(request: web.Request) -> web.Response:
    since, before = _time(request, "since", 0), _time(request, "before", math.inf)
    await _mark_repeats(request)
    page = await _use_log(request, reports.calls, since, before)
    for call in page["calls"]:
        call["live"] = call["id"] in request.app[SWITCHBOARD].lines
    return web.json_response(page)


async def _unanswered(request: web.Request) -> web.Response:
    await _mark_repeats(request)
    turns = await _use_log(request, reports.unanswered, _time(request, "since", 0))
    groups = await in_background(group_questions, turns, vector)
    return web.json_response({"groups": groups, "complete": len(turns) < reports.MOST_UNANSWERED})


async def _documents(request: web.Request) -> web.Response:
    found = await asyncio.to_thread(_by_title, _texts(request), request.query.get("title", ""))
    return web.json_response({"documents": found})


async def _correct(request: web.Request) -> web.Response:
    body = await read_json(request)
    match body:
        case {"turns": [_, *_] as turns, "text": str() | None as text} if all(map(_is_id, turns)):
            doc = body.get("doc")
        case _:
            raise refusal(web.HTTPBadRequest, 'Send JSON such as {"turns": [7], "text": "...", "doc": null}.')
    if text is not None and (len(text) > _MOST_CHARACTERS or not words(text)):
        raise refusal(
            web.HTTPBadRequest, f"Give the caller's words, in at most {_MOST_CHARACTERS} characters."
        )
    title = None if doc is None else await asyncio.to_thread(_title_of, _texts(request), doc)
    count = await _use_log(request, correct, turns, text and text.strip(), doc, title)
    if not count:
        raise refusal(web.HTTPNotFound, "That turn is not in the log. It may have expired; refresh the page.")
    return web.json_response({"corrected": count})


async def _export(write: Callable[[Path], str], kind: str, request: web.Request) -> web.Response:
    await _mark_repeats(request)
    text = await _use_log(request, write)
    return web.Response(text=text, content_type=kind, headers={"Content-Disposition": "attachment"})


async def _use_log(request: web.Request, work: Callable[..., T], *arguments: object) -> T:
    if not (log := request.app.get(CALL_LOG)):
        raise refusal(web.HTTPNotFound, "There is no call log. Start the server with --call-log FILE.")
    try:
        return await asyncio.to_thread(work, log.path, *arguments)
    except InputError as error:
        raise refusal(web.HTTPServiceUnavailable, str(error)) from None


def _time(request: web.Request, name: str, default: float) -> float:
    try:
        return float(request.query.get(name, default))
    except ValueError:
        raise refusal(web.HTTPBadRequest, f"Give {name} in seconds since 1970.") from None


def _is_id(value: object) -> bool:
    return type(value) is int and 0 < value < 2**63


def _texts(request: web.Request) -> Texts:
    return request.app[SWITCHBOARD].agent.collection.index.texts


def _by_title(texts: Texts, query: str) -> list[dict[str, str]]:
    """Find documents by words of the title, or else of the id, since many can share a title."""
    wanted = words(query)
    matches = (
        (sum(word not in fold(title) for word in wanted), len(title), title, doc)
        for doc, title in zip(texts.ids.all(), texts.titles.all(), strict=True)
        if all(word in fold(f"{title} {doc}") for word in wanted)
    )
    return [{"id": doc, "title": title} for *_, title, doc in heapq.nsmallest(_MOST_TITLES, matches)]


def _title_of(texts: Texts, doc: str) -> str:
    try:
        return texts.titles[texts.ids.all().index(doc)]
    except ValueError:
        raise refusal(web.HTTPBadRequest, "That document is not in the index. Choose another.") from None


_encoder = cache(SentenceEncoder)  # Loaded only if an operator looks.


@lru_cache(maxsize=4 * reports.MOST_UNANSWERED)
def vector(text: str) -> NDArray[np.float32]:
    """The sentence embedding of a question, kept from one report to the next."""
    return _encoder().encode(text)
