"""The `call` command."""

import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from voiceapp.cli.options import Json, OneCall, inputs
from voiceapp.cli.output import print_json, print_line
from voiceapp.errors import InputError

if TYPE_CHECKING:
    from voiceapp.transports.client import Address


def call(
    url: Annotated[str, Argument(metavar="URL", help="A server, such as http://127.0.0.1:8080.")],
    recordings: Annotated[
        list[str] | None,
        Argument(
            metavar="[AUDIO...]",
            help="One turn each. With -, one path a line from standard input. Without any, the microphone.",
        ),
    ] = None,
    out: Annotated[Path | None, Option(metavar="WAV", help="Save the recordings and their replies.")] = None,
    one_call: OneCall = False,
    input_device: Annotated[str | None, Option(help="A microphone, by number or part of its name.")] = None,
    output_device: Annotated[str | None, Option(help="A speaker, by number or part of its name.")] = None,
    as_json: Json = False,
) -> None:
    """Call a line that `voiceapp serve` answers.

    If the server has a token, put it in VOICEAPP_TOKEN.
    """
    from voiceapp.transports.client import Address

    address = Address.of(url, os.environ.get("VOICEAPP_TOKEN"))
    if recordings:
        _from_files(address, recordings, out, one_call, as_json)
    elif out:
        raise InputError("--out saves a call made from recordings. Name some, or leave it out.")
    else:
        _from_microphone(address, input_device, output_device, as_json)


def _from_files(
    address: "Address", paths: list[str], out: Path | None, one_call: bool, as_json: bool
) -> None:
    import numpy as np

    from voiceapp.audio.files import read_turn, write_wav
    from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio
    from voiceapp.transports.client import call_with_recordings

    turns = map(read_turn, inputs(paths))
    calls = [turns] if one_call else ([turn] for turn in turns)
    tape: list[Audio] = []
    try:
        call_with_recordings(address, calls, partial(_print, as_json), tape.append if out else None)
    finally:
        if out and tape:
            write_wav(out, Audio(np.concatenate([piece.samples for piece in tape]), SPEECH_RATE_HZ))


def _from_microphone(address: "Address", microphone: str | None, speaker: str | None, as_json: bool) -> None:
    import asyncio

    from voiceapp.transports.client import call_with_devices
    from voiceapp.transports.microphone import MicrophoneChannel

    async def converse() -> None:
        async with MicrophoneChannel(microphone, speaker) as devices:
            print("Calling. Say goodbye, or press Ctrl-C, to hang up.", file=sys.stderr)
            await call_with_devices(address, devices, partial(_print, as_json))

    asyncio.run(converse())


def _print(as_json: bool, turn: dict[str, Any]) -> None:
    if as_json:
        print_json(turn)
        return
    if turn["nbest"]:
        print_line("caller", turn["nbest"][0]["text"])
    print_line("voiceapp", turn["say"])
    if turn["status"] == "answer":
        print_line("", "({title}, {id})".format_map(turn["results"][0]))
