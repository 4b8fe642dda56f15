"""Cut a caller's audio into utterances, and stream each to its recognition as it is spoken."""

from collections.abc import Callable, Iterator

from voiceapp.audio.endpointer import Endpointer, Paused, Resumed, SpeechStarted, Utterance
from voiceapp.audio.pcm import Audio
from voiceapp.call.live_recognition import LiveRecognition, Part


class SpeechInput:
    """One call's endpointer, with the recognition of the utterance that is under way."""

    def __init__(self, push_to_talk: bool, new_recognition: Callable[[list[Part]], LiveRecognition]) -> None:
        self.endpointer = Endpointer(end_silence_s=None, report_pauses=not push_to_talk)
        self._push_to_talk = push_to_talk
        self._new_recognition = new_recognition
        self._recognition: LiveRecognition | None = None
        self._parts: list[Part] = []
        self._overlong: Utterance | None = None  # Speech up to the length limit. What follows is ignored.

    def feed(self, audio: Audio) -> Iterator[SpeechStarted | Resumed | Utterance]:
        """Yield each start or resumption of speech and, if hands-free, the utterance so far at each pause."""
        for event in self.endpointer.feed(audio):
            match event:
                case SpeechStarted() | Resumed():
                    yield Resumed() if self._overlong else event
                case Paused(utterance):
                    yield self._overlong or utterance
                case Utterance():  # Only the length limit closes an utterance here.
                    self._overlong = self._overlong or event
                    if not self._push_to_talk:
                        yield self._overlong

    def flush(self) -> Utterance | None:
        """End a push-to-talk turn, and return its speech."""
        last = self.endpointer.flush()  # Even if it is not used: the next turn may come at another rate.
        utterance, self._overlong = self._overlong or last, None
        return utterance

    def drop(self) -> None:
        """Forget the utterance that is under way, and stop recognising it."""
        self.endpointer.drop()
        self._recognition = self._overlong = None
        self._drop_parts()

    def start_recognition(self) -> None:
        """Open a new recognition. An engine that streams gets the utterance again from its start."""
        self._recognition = self._open()
        self.endpointer.rewind()

    def feed_recognition(self) -> None:
        if self._recognition and not self._overlong:
            self._recognition.feed(self.endpointer.take_speech())

    def take_recognition(self) -> LiveRecognition:
        """Hand over the recognition that has been fed so far, or a new one if there is none."""
        recognition, self._recognition = self._recognition or self._open(), None
        return recognition

    def _open(self) -> LiveRecognition:
        if self._push_to_talk:  # Each turn stands alone.
            self._drop_parts()
        return self._new_recognition(self._parts)

    def _drop_parts(self) -> None:
        for part in self._parts:
            part.nbest.cancel()
        self._parts = []
