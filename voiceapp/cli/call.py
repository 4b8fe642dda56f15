"""The `call` command."""

import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from voiceapp.cli.options import InputDevice, Inputs, Json, OneCall, OutputDevice
from voiceapp.cli.output import print_turn_fields
from voiceapp.errors import InputError

if TYPE_CHECKING:
    from voiceapp.transports.web.client import Address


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
    input_device: InputDevice = None,
    output_device: OutputDevice = None,
    as_json: Json = False,
) -> None:
    """Call a line that `voiceapp serve` answers.

    If the server has a token, put it in VOICEAPP_TOKEN.
    """
    from voiceapp.transports.web.client import Address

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
    from voiceapp.audio.files import read_turn
    from voiceapp.audio.pcm import SPEECH_RATE_HZ
    from voiceapp.transports.recording import CallRecording
    from voiceapp.transports.web.client import call_with_recordings

    inputs = Inputs(paths)
    turns = map(read_turn, inputs)
    calls = [turns] if one_call else ([turn] for turn in turns)
    with CallRecording(out, sample_rate_hz=SPEECH_RATE_HZ) as recording:
        call_with_recordings(
            address,
            calls,
            lambda turn: print_turn_fields(turn, as_json, inputs.current),
            recording.add if out else None,
        )


def _from_microphone(address: "Address", microphone: str | None, speaker: str | None, as_json: bool) -> None:
    import asyncio

    from voiceapp.transports.microphone import MicrophoneChannel
    from voiceapp.transports.web.client import call_with_devices

    async def converse() -> None:
        async with MicrophoneChannel(microphone, speaker) as devices:
            print("Calling. Say goodbye, or press Ctrl-C, to hang up.", file=sys.stderr)
            await call_with_devices(address, devices, partial(print_turn_fields, as_json=as_json))

    asyncio.run(converse())
