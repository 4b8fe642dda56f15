"""Group recordings into calls, and split those that hold several questions into turns."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from voiceapp.audio.endpointer import MAX_UTTERANCE_S, Endpointer, Utterance
from voiceapp.audio.files import audible, read_audio
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio

_PAUSE_S = 1.2  # Longer than most hesitations within a question.


def read_calls(paths: Iterable[str], one_call: bool) -> Iterator[Iterable[Audio]]:
    """The turns of each call. A file is read only when its turn comes."""
    recordings = (audible(read_audio(path)) for path in paths)
    if one_call:
        yield chain.from_iterable(map(cut_into_turns, recordings))
        return
    for recording in recordings:
        yield [recording] if recording.duration_s <= MAX_UTTERANCE_S else cut_into_turns(recording)


def cut_into_turns(recording: Audio) -> Iterator[Audio]:
    """Cut at long pauses. There is always a turn, if only a silent one."""
    utterances = _utterances(recording.resampled(SPEECH_RATE_HZ))
    first = list(islice(utterances, 2))
    if len(first) < 2 and recording.duration_s <= MAX_UTTERANCE_S:
        yield recording
    elif first:
        yield from (audible(utterance.audio) for utterance in chain(first, utterances))
    else:
        yield Audio(recording.samples[: recording.sample_rate_hz], recording.sample_rate_hz)


def _utterances(recording: Audio) -> Iterator[Utterance]:
    # A second to spare, so that the call's own endpointer does not cut a turn again.
    endpointer = Endpointer(_PAUSE_S, MAX_UTTERANCE_S - 1)
    for start in range(0, len(recording.samples), SPEECH_RATE_HZ):
        events = endpointer.feed(Audio(recording.samples[start : start + SPEECH_RATE_HZ], SPEECH_RATE_HZ))
        yield from (event for event in events if isinstance(event, Utterance))
    if last := endpointer.flush():
        yield last
