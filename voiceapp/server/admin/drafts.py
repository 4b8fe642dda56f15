"""Routes that help to draft a fix: passages to pick from, and the logged questions that a fix reaches."""

import asyncio
from dataclasses import asdict
from typing import Any

import numpy as np
from aiohttp import web

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.agent import Agent, Takeover
from voiceapp.call.workers import in_background
from voiceapp.calllog.asked import MOST_WORDINGS, times_asked
from voiceapp.errors import InputError
from voiceapp.fixes.fix import Fix, wording_key
from voiceapp.fixes.passages import passage_at
from voiceapp.server.access import CALL_LOG, SWITCHBOARD
from voiceapp.server.admin.fixes import sent_fix
from voiceapp.server.admin.guard import add_guarded
from voiceapp.server.admin.reports import vector
from voiceapp.transports.http import read_json

_MOST_PASSAGES = 20
_MOST_SEARCHES = 100
_SEARCHES_AT_ONCE = 10  # Callers' later clauses wait for the same threads.


def add_routes(app: web.Application) -> None:
    add_guarded(app, "GET", "/admin/passages", _passages)
    add_guarded(app, "POST", "/admin/fixes/preview", _preview)
    add_guarded(app, "POST", "/admin/fixes/applied", _applied)


async def _passages(request: web.Request) -> web.Response:
    words, document = request.query.get("words", ""), request.query.get("document", "")
    found = await in_background(_nearest_passages, request.app[SWITCHBOARD].agent, words, document)
    return web.json_response({"passages": found})


def _nearest_passages(agent: Agent, words: str, document: str) -> list[dict[str, Any]]:
    """The passages of `document`, then those of the best document found, then two of each other one."""
    collection = agent.collection
    texts, numbers = collection.index.texts, list[int]()
    if document and document in (ids := texts.ids.all()):
        numbers += texts.passages_of(ids.index(document))
    if wording_key(words):
        question = collection.interpreter.analyser.analyse([Hypothesis(words, 1.0)])
        hits = collection.searcher.search(question).hits
        for hit in hits:
            numbers += list(hit.passages)[: None if hit is hits[0] else 2]
    return [
        {"passage": asdict(passage_at(collection.index, each)), "title": texts.titles[texts.documents[each]]}
        for each in list(dict.fromkeys(numbers))[:_MOST_PASSAGES]
    ]


async def _preview(request: web.Request) -> web.Response:
    agent, draft, log = request.app[SWITCHBOARD].agent, await sent_fix(request), request.app.get(CALL_LOG)
    asked = await asyncio.to_thread(times_asked, log.path) if log else {}
    others = await asyncio.to_thread(_nearest_first, draft, list(asked))
    checked, taken = others[:_MOST_SEARCHES], []
    # Even with no questions, this refuses a draft that could not be applied.
    for first in range(0, len(checked) or 1, _SEARCHES_AT_ONCE):
        taken += await in_background(agent.preview, draft, checked[first : first + _SEARCHES_AT_ONCE])
    questions = [_described(each, asked[each.question]) for each in taken]
    return web.json_response(
        {
            "questions": sorted(questions, key=lambda each: (not each["loses_answer"], -each["times"])),
            "logged": bool(log),
            "checked": len(checked),
            "complete": len(checked) == len(others) and len(asked) < MOST_WORDINGS,
        }
    )


def _nearest_first(draft: Fix, questions: list[str]) -> list[str]:
    """The questions other than the draft's own wordings, with the nearest in meaning first."""
    own, vectors = set(map(wording_key, draft.wordings)), np.array([vector(each) for each in draft.wordings])
    others = [each for each in questions if wording_key(each) not in own]
    return sorted(others, key=lambda each: -float((vectors @ vector(each)).max()))


def _described(takeover: Takeover, times: int) -> dict[str, Any]:
    before = takeover.before
    is_own = before.fix == takeover.after.fix
    return {
        "text": takeover.question,
        "times": times,
        "reply": before.say,
        "loses_answer": before.status == "answer" and before.say != takeover.after.say and not is_own,
    }


async def _applied(request: web.Request) -> web.Response:
    agent = request.app[SWITCHBOARD].agent
    match await read_json(request):
        case [*texts] if len(texts) <= _MOST_SEARCHES and all(isinstance(each, str) for each in texts):
            if not agent.fixes.current().fixes:
                return web.json_response([""] * len(texts))
            return web.json_response([await in_background(_fix_for, agent, each) for each in texts])
    raise InputError(f"Send a JSON list of at most {_MOST_SEARCHES} questions.")


def _fix_for(agent: Agent, question: str) -> str:
    return agent.read(agent.greet()[0], question.encode(errors="replace").decode())[1].fix
