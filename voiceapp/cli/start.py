"""The `start` command: `serve`, with everything that an operator needs made and turned on."""

import logging
import os
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote

from typer import Argument, Option

from voiceapp.cli.options import option_group, options_of
from voiceapp.cli.serve import serve
from voiceapp.errors import InputError


@option_group("flags", dict, options_of(serve, but=("index", "watch")))
def start(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Your documents, or an index of them.")],
    data: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where to keep the tokens and the call log.")
    ] = None,
    *,
    flags: dict[str, Any],
) -> None:
    """Serve a folder with the call log on, and print links for callers and the operator.

    It makes and keeps its own tokens, follows changes to the documents, and takes the options of serve.
    """
    from platformdirs import user_data_path

    from voiceapp.fixes.place import default_path
    from voiceapp.index.cache import index_folder, place_name
    from voiceapp.server.tokens import kept_tokens

    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that holds your documents.")
    data = (data or user_data_path("voiceapp") / "lines" / place_name(folder)).absolute()
    tokens = data / ".tokens.json"  # Hidden, or among the documents it would be read out to callers.
    for name, token in zip(("VOICEAPP_TOKEN", "VOICEAPP_CALLER_TOKEN"), kept_tokens(tokens), strict=True):
        os.environ[name] = os.environ.get(name) or token
    flags["call_log"] = flags["call_log"] or data / "calls.db"
    words = f"What callers say and the replies, for {flags['retention_days']} days. Long numbers are masked."
    stored = {
        words: flags["call_log"],
        "The tokens in the links. Delete this file to get new ones.": tokens,
        "The operator's fixes, once there are any.": flags["fixes"] or default_path(folder),
        "The index of the documents.": index_folder(folder),
    }
    if flags["record"]:
        stored["Recordings of callers, until you delete them."] = flags["record"]

    def announce(port: int) -> None:
        logging.getLogger("voiceapp").setLevel(logging.WARNING)  # Or calls would scroll the links away.
        lines = [*_links(port, flags), "", "It stores:" if flags["record"] else "It stores no audio, only:"]
        for what, where in stored.items():
            lines += [f"  {what}", f"    {Path(where).absolute()}"]
        if not flags["edit_documents"]:
            lines += ["", "To add and remove documents on the operator's page, start with --edit-documents."]
        print(*lines, "", "Press Ctrl-C to stop.", sep="\n", flush=True)

    serve(index=str(folder), watch=True, on_ready=announce, **flags)


def _links(port: int, flags: dict[str, Any]) -> list[str]:
    from voiceapp.transports.context import is_loopback

    host = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(flags["host"], flags["host"])
    local = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    operator, caller = (
        quote(os.environ[name], safe="") for name in ("VOICEAPP_TOKEN", "VOICEAPP_CALLER_TOKEN")
    )
    query = "" if flags["public"] else f"?token={caller}"
    if flags["public_url"]:
        reach = "Callers come through your proxy."
    elif is_loopback(flags["host"]):
        reach = "Only this computer can reach it."
    else:
        reach = "Other computers can reach it at this one's address, but need HTTPS to use a microphone."
    return [
        f"The line is open. {reach}",
        "",
        f"For callers:       {(flags['public_url'] or local).rstrip('/')}/{query}",
        # A browser sends the fragment to no server, so this token reaches no proxy's log.
        f"For the operator:  {local}/admin#token={operator}",
        "Keep the operator's link private: it shows what callers said, and changes the answers.",
    ]
