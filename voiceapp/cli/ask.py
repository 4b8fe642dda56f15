"""The commands that put questions to a collection: `demo`, `talk`, `ask` and `replay`."""

import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from voiceapp.cli.agents import open_agent, open_speaker
from voiceapp.cli.options import (
    BindingOption,
    FixesOption,
    IndexArgument,
    IndexOrSample,
    InputDevice,
    Inputs,
    Json,
    OneCall,
    OutputDevice,
    ProfileOption,
    RecordingsArgument,
    RouterOption,
    SettingsOption,
    TextsArgument,
    VoiceOption,
    with_asr_options,
)
from voiceapp.cli.output import print_turn
from voiceapp.settings import AsrOptions, Binding, Profile

_SAMPLE_CALL = (
    "Hi, I think my car was towed.",
    "Hang on, let me get a pen.",
    "What was that number again?",
    "When is the library open on Saturday?",
    "Tell me about the airport.",
    "The second one.",
    "That's all, thank you.",
)
_NEXT_STEPS = """
Saved this call as {out}. Both voices are synthesized. Next:
  {program} talk              ask the sample collection through your microphone
  {program} talk FOLDER       ask about your own documents
  {program} ask FOLDER TEXT   or type the question"""


def demo(
    out: Annotated[Path, Option(metavar="WAV", help="Where to save the call.")] = Path("sample-call.wav"),
    play: Annotated[bool, Option(help="Play it, if there is a speaker.")] = True,
) -> None:
    """Play a sample call to a town's help line."""
    from voiceapp.transports.file import replay_calls
    from voiceapp.transports.recording import CallRecording
    from voiceapp.tts.voice import open_voice

    agent = open_agent(None)
    speaker, caller = open_speaker(agent, None), open_voice("john")
    with CallRecording(out, play) as recording:
        calls = [map(caller.synthesize, _SAMPLE_CALL)]
        replay_calls(agent, calls, print_turn, speaker, recording.add, greeting=True)
    print(_NEXT_STEPS.format(out=out, program=os.environ.get("VOICEAPP_PROGRAM", "voiceapp")))


@with_asr_options
def talk(
    index: IndexOrSample = None,
    input_device: InputDevice = None,
    output_device: OutputDevice = None,
    list_devices: Annotated[bool, Option("--list-devices", help="List the sound devices, and stop.")] = False,
    settings: SettingsOption = None,
    fixes: FixesOption = None,
    router: RouterOption = None,
    voice: VoiceOption = None,
    binding: BindingOption = Binding.OPEN,
    as_json: Json = False,
    *,
    asr_options: AsrOptions,
) -> None:
    """Ask through the microphone, and hear the answers."""
    import asyncio

    from voiceapp.audio import devices
    from voiceapp.call.loop import Call
    from voiceapp.transports.microphone import MicrophoneChannel

    found = devices.list_devices()
    if list_devices:
        print("\n".join(map(devices.describe, found)) or "This machine has no sound devices.")
        return
    # A missing device is reported before the wait for models and indexing.
    devices.choose_device(found, input_device, "input")
    devices.choose_device(found, output_device, "output")
    agent = open_agent(index, asr_options, binding, settings, router, fixes)
    speaker = open_speaker(agent, voice)
    agent.warm_up()

    async def converse() -> None:
        async with MicrophoneChannel(input_device, output_device) as channel:
            print("Listening. Say goodbye, or press Ctrl-C, to hang up.", file=sys.stderr)
            await Call(agent, channel, speaker, lambda exchange: print_turn(exchange.turn, as_json)).run()

    asyncio.run(converse())


def ask(
    index: IndexArgument,
    texts: TextsArgument,
    one_call: OneCall = False,
    settings: SettingsOption = None,
    fixes: FixesOption = None,
    router: RouterOption = None,
    profile: ProfileOption = Profile.DEFAULT,
    as_json: Json = False,
) -> None:
    """Ask typed questions."""
    agent = open_agent(index, AsrOptions(profile), Binding.OPEN, settings, router, fixes)
    state = opening = agent.greet()[0]
    for text in Inputs(texts):
        state, turn = agent.read(state if one_call and not state.ended else opening, text)
        print_turn(turn, as_json, text)


@with_asr_options
def replay(
    index: IndexArgument,
    recordings: RecordingsArgument,
    out: Annotated[Path | None, Option(metavar="WAV", help="Save both sides of the calls.")] = None,
    play: Annotated[bool, Option("--play", help="Play both sides of the calls.")] = False,
    one_call: OneCall = False,
    settings: SettingsOption = None,
    fixes: FixesOption = None,
    router: RouterOption = None,
    voice: VoiceOption = None,
    binding: BindingOption = Binding.OPEN,
    as_json: Json = False,
    *,
    asr_options: AsrOptions,
) -> None:
    """Ask recorded questions. With --call, or past 28 s, a recording is cut into turns at its pauses."""
    from voiceapp.audio.turns import read_calls
    from voiceapp.transports.file import replay_calls
    from voiceapp.transports.recording import CallRecording

    agent = open_agent(index, asr_options, binding, settings, router, fixes)
    with CallRecording(out, play) as recording:
        paths = Inputs(recordings)
        calls = read_calls(paths, one_call)
        speaker = open_speaker(agent, voice) if out or play else None
        replay_calls(
            agent, calls, lambda turn: print_turn(turn, as_json, paths.current), speaker, recording.add
        )
