"""The line and its manners, on a clock that skips every wait."""

import asyncio
import selectors
from types import SimpleNamespace

import numpy as np
import pytest

from tests.sounds import click, hiss, join, scaled, silence, sound, speech
from voiceapp.audio.pcm import Audio
from voiceapp.call.loop import Call
from voiceapp.call.speaker import Playback
from voiceapp.transports.asterisk import AudioSocketChannel
from voiceapp.transports.phone_line import SILENCE, PhoneLine
from voiceapp.transports.twilio.channel import TwilioChannel

PROMPT = "Do you want the airport bus, or airport parking? The bus leaves every twenty minutes from the hall."


class SkippingSelector(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        self.now += timeout + 0.003 if timeout else 0  # Real timers fire late too.
        return super().select(None if timeout is None else 0)


def run(main):
    selector = SkippingSelector()
    loop = asyncio.SelectorEventLoop(selector)
    loop.time = lambda: selector.now
    with asyncio.Runner(loop_factory=lambda: loop) as runner:
        return runner.run(main)


def steady(duration_s, level=0.25):
    return Audio(np.full(round(duration_s * 8000), level, np.float32), 8000)


async def record(line, script):
    """When each frame left, and its first sample, until `script` is over."""
    asyncio.ensure_future(script).add_done_callback(lambda _: line.hang_up())
    return np.array([(asyncio.get_running_loop().time(), frame[0]) async for frame in line.frames()]).T


def test_a_long_answer_leaves_on_a_steady_clock_without_drift_or_gaps():
    async def script(line):
        for _ in range(30):
            await line.play(steady(2))
            await asyncio.sleep(0.03)
        await line.drain()

    times, levels = run(record(line := PhoneLine(), script(line)))
    times = times[levels > 0]
    assert len(times) == 3000
    np.testing.assert_allclose(times - times[0], np.arange(3000) * 0.02, atol=0.005)


def test_lines_that_open_at_different_times_wake_the_loop_together():
    async def line(delay_s):
        await asyncio.sleep(delay_s)
        return (await record(PhoneLine(), asyncio.sleep(1)))[0]

    async def both():
        return await asyncio.gather(line(0), line(0.108))

    first, second = run(both())
    assert set(second[1:30]) <= set(first)


def test_a_stall_is_not_made_up_for_with_a_burst():
    async def main():
        times = []
        async for _ in PhoneLine().frames():
            times.append(asyncio.get_running_loop().time())
            if len(times) == 1:
                await asyncio.sleep(3)
            elif len(times) == 30:
                break
        return times

    times = run(main())
    assert times[-1] - times[1] == pytest.approx(28 * 0.02 - 0.1, abs=0.01)


def test_cancelling_empties_the_queue_and_silence_follows():
    async def script(line):
        await asyncio.wait([playing := asyncio.create_task(line.play(steady(10)))], timeout=1.01)
        playing.cancel()
        await asyncio.sleep(1)

    times, levels = run(record(line := PhoneLine(), script(line)))
    assert times[levels > 0][-1] == pytest.approx(1, abs=0.01)
    assert times[-1] == pytest.approx(2, abs=0.03)


def test_a_peer_that_sends_nothing_is_heard_as_silence():
    async def main(line):
        clock = asyncio.create_task(record(line, asyncio.sleep(10.1)))
        heard = np.concatenate([audio.samples async for audio in line.events()])
        await clock
        return heard

    np.testing.assert_array_equal(run(main(PhoneLine())), np.zeros(80_000))


def test_a_flood_of_messages_only_waits():
    async def main(line):
        for _ in range(5000):
            await line.throttle(0)
        return asyncio.get_running_loop().time()

    assert run(main(PhoneLine())) == pytest.approx(10, abs=0.3)


def test_a_peer_that_stops_reading_is_hung_up_on():
    async def never(*_):
        await asyncio.Event().wait()

    class DeafSocket:
        send_str = __anext__ = never

        def __aiter__(self):
            return self

    async def lasts_s(open_channel):
        async with open_channel() as channel:
            await channel.play(steady(60))
            assert channel.hung_up
            return asyncio.get_running_loop().time()

    unsent = bytearray()
    transport = SimpleNamespace(get_write_buffer_size=unsent.__len__)
    writer = SimpleNamespace(write=unsent.extend, is_closing=lambda: False, transport=transport)
    assert run(lasts_s(lambda: AudioSocketChannel(asyncio.StreamReader(), writer))) == pytest.approx(
        2, abs=0.1
    )
    assert run(lasts_s(lambda: TwilioChannel(DeafSocket(), "MZ1"))) == pytest.approx(5, abs=0.1)


def talk_over(agent, caller, echo_gain=0.0, key_at_s=None):
    """Return when the prompt stopped, and the turns that followed it, with an echo 200 ms late."""
    prompt = speech(PROMPT)
    duration_s = prompt.duration_s + 1
    near = join(caller, silence(duration_s + 1)).resampled(8000).samples

    replies = iter([prompt])

    async def prepare(_text, _quoted, delivery):
        return Playback(next(replies, silence(0.02)), [], delivery)

    async def main():
        line, exchanges, sent = PhoneLine(), [], []
        speaker = SimpleNamespace(prepare=prepare, say=lambda reply, channel: channel.play(reply.clause))
        call = asyncio.create_task(Call(agent, line, speaker, exchanges.append).run())
        async for frame in line.frames():
            at = len(sent)
            if at * 0.02 > duration_s or (at > 10 and frame is SILENCE and at * 0.02 < prompt.duration_s):
                break
            if key_at_s and at == round(key_at_s / 0.02):
                line.receive_key("*")
                await asyncio.sleep(0)
            line.receive_audio(near[at * 160 :][:160] + echo_gain * (sent[-10] if at >= 10 else SILENCE))
            sent.append(frame)
        line.hang_up()
        await call
        return min(at * 0.02, prompt.duration_s), exchanges[1:]

    return run(main())


def cough(seed):
    """A burst of breath through the throat's resonances."""
    noise = hiss(0.35, 1, seed).samples
    hz = np.fft.rfftfreq(len(noise), 1 / 16000)
    formants = sum(
        1 / (1 + ((hz - centre) / width) ** 2) for centre, width in [(500, 200), (1500, 300), (2500, 400)]
    )
    burst = np.fft.irfft(np.fft.rfft(noise) * formants) * np.exp(-np.linspace(0, 4, len(noise)))
    return sound(0.6 * burst / np.abs(burst).max())


def clatter(seed):
    """A plate that is struck, and rings."""
    time_s = np.arange(4000) / 16000
    ring = sum(np.sin(2 * np.pi * hz * time_s) for hz in np.random.default_rng(seed).uniform(900, 3800, 5))
    return sound(0.1 * ring * np.exp(-20 * time_s) + click(0.25, seed).samples / 2)


def test_a_prompt_plays_through_its_own_echo_and_selects_nothing(agent):
    assert talk_over(agent, hiss(8, 0.0005), echo_gain=0.1) == (speech(PROMPT).duration_s, [])


@pytest.mark.parametrize("noise", [cough, clatter])
def test_noise_does_not_stop_the_prompt(agent, noise):
    noises = join(silence(1), *(join(noise(seed), silence(0.4)) for seed in range(5)))
    assert talk_over(agent, noises) == (speech(PROMPT).duration_s, [])


@pytest.mark.parametrize(("echo_gain", "within_s"), [(0, 0.3), (0.1, 0.5)])
def test_speech_stops_the_prompt(agent, echo_gain, within_s):
    caller = join(silence(2), scaled(speech("When does the library open?"), -3))
    assert 2 < talk_over(agent, caller, echo_gain)[0] <= 2 + within_s


def test_a_key_stops_the_prompt(agent):
    assert 1 < talk_over(agent, silence(0), key_at_s=1)[0] <= 1.1
