"""The route by which callers say whether a reply helped."""

import asyncio
import re

from aiohttp import web

from voiceapp.calllog.records import Rated
from voiceapp.calllog.writer import CallLog
from voiceapp.errors import InputError
from voiceapp.server.access import CALL_LOG, OPTIONS, CallerAccess
from voiceapp.transports.http import read_json, refusal

_ID = re.compile("[0-9a-f]{32}")
_OTHER_WORKER_S = 1.0  # Long enough for another worker to write a turn that it has just answered.


def add_routes(app: web.Application) -> None:
    app.router.add_post("/feedback", _rate)


async def _rate(request: web.Request) -> web.Response:
    CallerAccess(request.app[OPTIONS]).require_caller(request)
    if not (log := request.app.get(CALL_LOG)):
        raise refusal(web.HTTPNotFound, "This server keeps no call log, so it takes no feedback.")
    match await read_json(request):
        case {"turn": str(turn), "helped": bool(helped)}:
            if not _ID.fullmatch(turn) or not await _is_logged(log, turn):
                raise refusal(
                    web.HTTPNotFound, "No turn in the call log has that feedback_id. It may have expired."
                )
            log.add(Rated(turn, helped))
            return web.json_response({"helped": helped})
    raise refusal(
        web.HTTPBadRequest, 'Send JSON such as {"turn": "the turn\'s feedback_id", "helped": true}.'
    )


async def _is_logged(log: CallLog, turn: str) -> bool:
    try:
        if await asyncio.to_thread(log.has_turn, turn):
            return True
        await asyncio.sleep(_OTHER_WORKER_S)
        return await asyncio.to_thread(log.has_turn, turn)
    except InputError:  # Its message names a file, which is no business of a caller's.
        raise refusal(
            web.HTTPServiceUnavailable, "Feedback cannot be saved just now. Try again later."
        ) from None
