"""Routes to try a question, or to hear some words. They take no line, so nothing counts them."""

import asyncio
from typing import Any

from aiohttp import web

from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import decode_turn, encode_wav
from voiceapp.audio.pcm import SPEECH_RATE_HZ
from voiceapp.call.agent import Agent
from voiceapp.call.workers import in_background
from voiceapp.errors import InputError
from voiceapp.server.access import SWITCHBOARD
from voiceapp.server.admin.guard import add_guarded
from voiceapp.server.admin.reasons import reasons
from voiceapp.transports.http import read_json
from voiceapp.transports.web.protocol import read_object, read_text

_MOST_CHARACTERS = 4000


def add_routes(app: web.Application) -> None:
    add_guarded(app, "POST", "/admin/try", _try)
    add_guarded(app, "POST", "/admin/speech", _speech)


async def _try(request: web.Request) -> web.Response:
    agent, body = request.app[SWITCHBOARD].agent, await request.read()
    return web.json_response(await in_background(_first_turn, agent, body))


def _first_turn(agent: Agent, body: bytes) -> dict[str, Any]:
    state = agent.greet()[0]
    if body.startswith(b"{"):  # No audio format begins with a brace.
        _, turn = agent.read(state, read_text(read_object(body)).text)
    else:
        _, turn = agent.hear(state, find_speech(decode_turn(body, "The recording").resampled(SPEECH_RATE_HZ)))
    found = agent.search_behind(state, turn.nbest) if turn.nbest else None
    why = reasons(turn.kind, found, agent.fixes.current().fixes)
    return {"turn": turn.to_json(), "kind": turn.kind, "fix": turn.fix, "reasons": why}


async def _speech(request: web.Request) -> web.Response:
    match await read_json(request):
        case {"text": str(text)} if text.strip() and len(text) <= _MOST_CHARACTERS:
            audio = await request.app[SWITCHBOARD].speaker.whole(text)
            return web.Response(body=await asyncio.to_thread(encode_wav, audio), content_type="audio/wav")
    raise InputError(f"Give some words to say, in at most {_MOST_CHARACTERS:,} characters.")
