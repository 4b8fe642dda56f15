"""The channel on real PortAudio, in a child process that sees only the test's devices."""

import subprocess
import sys
import textwrap
from contextlib import contextmanager

import numpy as np
import pytest

from tests.pulse import TIMEOUT_S, pulse_audio
from tests.sounds import speech
from voiceapp.audio.files import read_audio, write_wav

PROGRAM = """
import asyncio, sys
import numpy as np
from voiceapp.audio.endpointer import Endpointer, Utterance
from voiceapp.audio.files import read_audio, write_wav
from voiceapp.audio.pcm import Audio
from voiceapp.audio.devices import list_devices
from voiceapp.transports.microphone import MicrophoneChannel
from voiceapp.errors import VoiceAppError

async def main():
    async with MicrophoneChannel(*sys.argv[1:]) as channel:
        print("open", flush=True)
{body}

try:
    asyncio.run(main())
except VoiceAppError as error:
    sys.exit(str(error))
"""
QUESTION = "When does the library open on Sundays?"


@pytest.fixture
def pulse():
    with pulse_audio() as daemon:
        yield daemon


@pytest.fixture
def run(pulse, tmp_path):
    @contextmanager
    def child(body, *devices):
        program = PROGRAM.format(body=textwrap.indent(textwrap.dedent(body), " " * 8))
        command = [sys.executable, "-c", program, *devices]
        pipe = subprocess.PIPE
        with subprocess.Popen(
            command, env=pulse.env, cwd=tmp_path, stdout=pipe, stderr=pipe, text=True
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    return child


def finish(process):
    output, errors = process.communicate(timeout=TIMEOUT_S)
    assert (process.returncode, errors) == (0, "")
    return output


def energy(audio):
    """Unlike the waveform or the length, this survives the gaps that a busy machine leaves."""
    return np.square(audio.samples).sum() / audio.sample_rate_hz


def test_devices_are_listed_with_the_default_marked(run):
    with run("print([(d.name, d.default_output) for d in list_devices() if d.default_input])") as process:
        assert "[('default', True)]" in finish(process)


def test_the_caller_is_heard(pulse, run, tmp_path):
    body = """
        endpointer = Endpointer(end_silence_s=1.5)
        async for audio in channel.events():
            for event in endpointer.feed(audio):
                if isinstance(event, Utterance):
                    return write_wav("heard.wav", event.audio)
    """
    with run(body, "puls", "0") as process:
        pulse.wait_for_listener()
        pulse.say(speech(QUESTION))
        finish(process)
    heard = read_audio(tmp_path / "heard.wav")
    assert heard.duration_s > 0.8 * speech(QUESTION).duration_s
    assert energy(heard) == pytest.approx(energy(speech(QUESTION)), rel=0.3)


def test_a_prompt_is_played_to_its_end(pulse, run, tmp_path):
    write_wav(tmp_path / "prompt.wav", speech(QUESTION).resampled(22050))
    with pulse.record() as recording, run("await channel.play(read_audio('prompt.wav'))") as process:
        finish(process)
        played = recording.wait_for_speech()
    assert played.duration_s > 0.8 * speech(QUESTION).duration_s
    assert energy(played) == pytest.approx(energy(speech(QUESTION)), rel=0.3)


def test_cancelling_drops_the_rest_of_the_prompt(pulse, run, tmp_path):
    write_wav(tmp_path / "prompt.wav", speech(QUESTION))
    body = """
        prompt = read_audio("prompt.wav")
        long_prompt = Audio(np.tile(prompt.samples, 20), prompt.sample_rate_hz)
        playing = asyncio.create_task(channel.play(long_prompt))
        await asyncio.sleep(0.5)
        playing.cancel()
        await channel.play(prompt)
    """
    with pulse.record() as recording, run(body) as process:
        finish(process)
        # On a busy machine, the long prompt may be cancelled before any of it has played.
        assert 0.95 < energy(recording.wait_for_speech()) / energy(speech(QUESTION)) < 3


@pytest.mark.parametrize(
    "body",
    [
        "async for _ in channel.events(): pass",
        "while True: await channel.play(Audio(np.zeros(8000, 'f'), 8000))",
    ],
    ids=["listening", "playing"],
)
def test_an_unplugged_device_gives_one_plain_message(pulse, run, body):
    with run(body) as process:
        assert process.stdout.readline() == "open\n"
        pulse.unplug()
        (message,) = process.communicate(timeout=TIMEOUT_S)[1].splitlines()
    assert "'default' stopped working" in message
    assert "--list-devices" in message


def test_a_machine_without_sound_gives_one_plain_message(pulse, run):
    pulse.unplug()
    with run("pass") as process:
        (message,) = process.communicate(timeout=TIMEOUT_S)[1].splitlines()
    assert message.startswith(("No microphone was found", "The sound system did not start"))
