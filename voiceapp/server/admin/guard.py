"""What every route behind the operator's page does: ask for the token, and explain bad input."""

from collections.abc import Awaitable, Callable

from aiohttp import web

from voiceapp.errors import InputError, VoiceAppError
from voiceapp.fixes.file import Conflict
from voiceapp.server.access import require_admin
from voiceapp.transports.http import refusal

Handler = Callable[[web.Request], Awaitable[web.Response]]


def add_guarded(app: web.Application, method: str, path: str, handler: Handler) -> None:
    async def guarded(request: web.Request) -> web.Response:
        require_admin(request)
        try:
            response = await handler(request)
        except Conflict as error:
            raise refusal(web.HTTPConflict, str(error)) from None
        except InputError as error:
            raise refusal(web.HTTPBadRequest, str(error)) from None
        except VoiceAppError as error:
            raise refusal(web.HTTPServiceUnavailable, str(error)) from None
        # Callers' words must not outlive their retention in a cache.
        response.headers.update({"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"})
        return response

    app.router.add_route(method, path, guarded)
