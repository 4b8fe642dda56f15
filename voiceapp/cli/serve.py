"""The `serve` command."""

import gc
import logging
import os
from collections.abc import Callable
from dataclasses import replace
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated

from typer import Option

from voiceapp.cli.agents import open_agent, open_speaker
from voiceapp.cli.options import (
    BindingOption,
    FixesOption,
    IndexOrSample,
    RouterOption,
    SettingsOption,
    VoiceOption,
    option_group,
    options_of,
    with_asr_options,
)
from voiceapp.settings import AsrOptions, Binding, bundled
from voiceapp.transports.registry import TRANSPORTS, Flag, FlagValues


def _port(help: str) -> object:
    return Option(min=0, max=65535, metavar="PORT", help=help)


def _parameter(flag: Flag) -> Parameter:
    port = Annotated[int | None, _port(flag.help)]
    text = Annotated[str | None, Option(metavar=flag.metavar, help=flag.help)]
    annotation = port if flag.metavar == "PORT" else text
    return Parameter(flag.name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


_TRANSPORT_FLAGS = Signature([_parameter(flag) for transport in TRANSPORTS for flag in transport.flags])


@option_group("transport_flags", dict, _TRANSPORT_FLAGS)
@with_asr_options
def serve(
    index: IndexOrSample = None,
    port: Annotated[int, _port("For the web page, WebSockets and Twilio.")] = 8080,
    *,
    transport_flags: FlagValues,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    public: Annotated[bool, Option("--public", help="Let anyone call, without the token.")] = False,
    public_url: Annotated[
        str | None, Option(metavar="URL", help="This server as seen through a proxy.")
    ] = None,
    allow_origin: Annotated[
        list[str] | None, Option(metavar="URL", help="Another site whose pages may call.")
    ] = None,
    allow_peer: Annotated[
        list[str] | None, Option(metavar="NETWORK", help="Who may use AudioSocket, SIP, Wyoming and Vosk.")
    ] = None,
    max_calls: Annotated[int | None, Option(min=1, help="Further callers get busy.")] = None,
    max_calls_per_client: Annotated[
        int | None, Option(min=1, metavar="N", help="How many lines one address may hold from the web.")
    ] = None,
    trust_proxy: Annotated[
        list[str] | None, Option(metavar="NETWORK", help="A proxy whose X-Forwarded-For names the client.")
    ] = None,
    record: Annotated[Path | None, Option(metavar="FOLDER", help="Save what callers say.")] = None,
    call_log: Annotated[
        Path | None, Option(metavar="FILE", help="Log calls in this SQLite file, to see them at /admin.")
    ] = None,
    retention_days: Annotated[
        int, Option(min=1, max=36_500, metavar="N", help="How long the call log keeps a call.")
    ] = 30,
    watch: Annotated[bool, Option("--watch", help="Index again whenever the documents change.")] = False,
    edit_documents: Annotated[
        bool,
        Option(
            "--edit-documents", help="Let the operator's page change the folder's files. Implies --watch."
        ),
    ] = False,
    feed_interval_s: Annotated[
        float, Option("--feed-interval", min=1, metavar="SECONDS", help="How often --watch fetches URLs.")
    ] = 300,
    settings: SettingsOption = None,
    fixes: FixesOption = None,
    router: RouterOption = None,
    voice: VoiceOption = None,
    binding: BindingOption = Binding.OPEN,
    asr_options: AsrOptions,
    on_ready: Callable[[int], None] | None = None,
) -> None:
    """Answer calls from browsers, kiosks, Twilio, Asterisk and SIP phones.

    Secrets come from the environment: VOICEAPP_TOKEN, VOICEAPP_CALLER_TOKEN,
    TWILIO_AUTH_TOKEN and VOICEAPP_SIP_PASSWORD.
    """
    import asyncio

    from voiceapp.call.switchboard import Switchboard
    from voiceapp.calllog.writer import CallLog
    from voiceapp.index.cache import index_folder
    from voiceapp.index.editing import EditableFolder
    from voiceapp.index.recipe import Recipe
    from voiceapp.server import app, memory, metrics
    from voiceapp.server.admin import documents
    from voiceapp.server.call_logger import keep_log
    from voiceapp.server.options import ServerOptions
    from voiceapp.server.recorder import Recorder
    from voiceapp.server.watcher import Watcher

    memory.reuse_large_blocks()
    options = ServerOptions(
        host,
        port,
        public,
        public_url,
        tuple(allow_origin or ()),
        tuple(allow_peer or ()),
        token=os.environ.get("VOICEAPP_TOKEN"),
        caller_token=os.environ.get("VOICEAPP_CALLER_TOKEN"),
        max_calls_per_client=max_calls_per_client,
        trusted_proxies=tuple(trust_proxy or ()),
    )
    observers = [metrics.Monitor(), *([Recorder(record)] if record else [])]
    log = CallLog(call_log, retention_days) if call_log else None
    agent = open_agent(index, asr_options, binding, settings, router, fixes)
    recipe = Recipe.from_json(agent.collection.index.memo.recipe[0])
    editable = EditableFolder(recipe) if edit_documents else None
    limits = replace(agent.config.limits, max_calls=max_calls or agent.config.limits.max_calls)
    agent.config = config = replace(agent.config, limits=limits)
    speaker = open_speaker(agent, voice)
    agent.warm_up()
    speaker.warm_up(config.prompts.greeting, config.prompts.busy, config.prompts.anything_else)
    speaker.warm_up(config.prompts.fault)  # It may be the voice that fails.
    switchboard = Switchboard(agent, speaker)
    del agent  # Or its index would stay open after --watch has replaced it.
    switchboard.observers += observers
    for handler in logging.getLogger("voiceapp").handlers:
        handler.setFormatter(metrics.JsonFormatter())
    folder = index_folder(index or bundled("sample"))
    watcher = Watcher(switchboard, folder, feed_interval_s) if watch or editable else None
    application = app.make_app(switchboard, options)
    application[documents.SOURCES] = documents.Sources(folder, watcher, editable)
    if log:
        keep_log(application, log)
    gc.collect()
    gc.freeze()  # A collection pauses all calls, so spare it what was loaded at the start.
    asyncio.run(app.serve(application, transport_flags, watcher, on_ready))


# `on_ready` is told the port. It is for the `start` command, and is no option.
serve.__signature__ = options_of(serve, but=("on_ready",))  # type: ignore[attr-defined]
