"""How words sound, by the rules of the espeak that comes with Piper."""

from collections.abc import Sequence

import piper
from piper.config import PhonemeType

# Stress, length and the shades of a weak vowel do not tell one name from another.
_BLURRED = str.maketrans("\u1d7b\u0250", "\u026a\u0259", "\u02c8\u02cc\u02d0! ")

# A voice with no model can phonemize, and takes the same lock on espeak as those that are speaking.
_VOICE = piper.PiperVoice(None, piper.PiperConfig(0, 0, 0, "en-us", {}, PhonemeType.ESPEAK))


def sounds_of(words: Sequence[str]) -> list[str]:
    """A key for each word in normal form. Words that sound the same, as "Jon" and "John" do, share one."""
    sentences = _VOICE.phonemize(" ".join(f"{word}!" for word in words))  # A call for each is much slower.
    if len(sentences) == len(words):
        return [
            "".join(phonemes).translate(_BLURRED) or word
            for word, phonemes in zip(words, sentences, strict=True)
        ]
    return list(words) if len(words) == 1 else [sounds_of([word])[0] for word in words]
