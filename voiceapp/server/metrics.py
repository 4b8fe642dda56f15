"""What an operator can watch: health, Prometheus metrics and logs in JSON."""

import json
import logging
from datetime import UTC, datetime

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, Counter, Gauge, Histogram, generate_latest

from voiceapp import stopwatch
from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Line, Observer
from voiceapp.server.access import OPTIONS, SWITCHBOARD, require_admin

log = logging.getLogger(__name__)

_ACTIVE = Gauge("voiceapp_active_calls", "Calls under way.")
_CALLS = Counter("voiceapp_calls", "Calls, by why they ended.", ["channel", "reason"])
_TURNS = Counter("voiceapp_turns", "Turns, by outcome.", ["status"])
_STAGES = Histogram(
    "voiceapp_stage_seconds",
    "How long each stage of a turn took.",
    ["stage"],
    buckets=(0.025, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 5),
)
_GRAMMARS = Gauge(
    "voiceapp_grammar_store", "Expansions and evictions so far, and resident bytes.", ["measure"]
)
stopwatch.observers.append(lambda stage, duration_s: _STAGES.labels(stage).observe(duration_s))


def add_routes(app: web.Application) -> None:
    app.router.add_get("/healthz", _health)
    app.router.add_get("/metrics", _metrics)


async def _health(request: web.Request) -> web.Response:
    closing = request.app[SWITCHBOARD].closing
    return web.json_response({"status": "closing" if closing else "ok"}, status=503 if closing else 200)


async def _metrics(request: web.Request) -> web.Response:
    options = request.app[OPTIONS]
    if options.caller_tokens or options.public:
        require_admin(request)
    for measure, value in vars(request.app[SWITCHBOARD].agent.grammars.stats).items():
        _GRAMMARS.labels(measure).set(value)
    return web.Response(body=generate_latest(), headers={"Content-Type": CONTENT_TYPE_LATEST})


class Monitor(Observer):
    """Counts and logs calls and turns, without the callers' words."""

    def refused(self, kind: str) -> None:
        _CALLS.labels(kind, "busy").inc()
        log.warning("call_refused", extra={"fields": {"channel": kind}})

    def started(self, line: Line) -> None:
        _ACTIVE.inc()
        log.info("call_started", extra={"fields": {"call": line.id, "channel": line.kind}})

    def exchanged(self, line: Line, exchange: Exchange) -> None:
        turn = exchange.turn
        if not exchange.is_greeting:
            _TURNS.labels(turn.status).inc()
            source = {"document": turn.results[0].id} if turn.status == "answer" else {}
            log.info("turn", extra={"fields": {"call": line.id, "status": turn.status, **source}})

    def ended(self, line: Line, reason: str) -> None:
        _ACTIVE.dec()
        _CALLS.labels(line.kind, reason).inc()
        log.info("call_ended", extra={"fields": {"call": line.id, "reason": reason}})


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        entry = {"time": time, "level": record.levelname.lower(), "event": record.getMessage()}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry | getattr(record, "fields", {}))
