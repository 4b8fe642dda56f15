"""Orders over the phone: phrase rules inside an n-gram, against a word n-gram and against no grammar.

DATA holds kitchen.flac, and in orders/ the rules (parts.gram), the example sentences (examples.txt)
and the recordings with their slots (labels.jsonl). Whatever was listened with, the same rules are
spotted in the transcript afterwards.
"""

import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from benchmarks.report import parser, publish, read_lines
from voiceapp.asr.engines import open_recognizer
from voiceapp.asr.match import spot_speech
from voiceapp.audio.endpointer import Utterance, find_speech
from voiceapp.audio.files import read_audio
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Samples
from voiceapp.audio.telephone import through_a_line
from voiceapp.grammar.loading.library import Library
from voiceapp.lm.phrase_model import phrase_model, read_examples
from voiceapp.settings import AsrOptions

FEW_EXAMPLES = 10
_SNR_DB = 12
_FRAME_SAMPLES = 2048


@dataclass(frozen=True)
class Row:
    model: str
    examples: int
    orders: int
    orders_right: float  # With every slot found.
    slots_found: float
    slots_invented: int
    cpu_s_each: float


def over_the_phone(audio: Audio, noise: Samples, seed: int) -> Utterance | None:
    speech = audio.resampled(SPEECH_RATE_HZ).samples
    behind = np.resize(np.roll(noise, np.random.default_rng(seed).integers(len(noise))), len(speech))
    mixed = speech + behind * (_peak_level(speech) / _peak_level(behind) * 10 ** (-_SNR_DB / 20))
    return find_speech(through_a_line(Audio(mixed, SPEECH_RATE_HZ)))


def _peak_level(samples: Samples) -> float:
    frames = np.array_split(samples, max(len(samples) // _FRAME_SAMPLES, 1))
    return max(float(frame.std()) for frame in frames)


def run(data: Path, limit: int | None) -> Iterator[Row]:
    folder = data / "orders"
    labels = read_lines(folder / "labels.jsonl")[:limit]
    noise = read_audio(data / "kitchen.flac").resampled(SPEECH_RATE_HZ).samples
    clips = [
        over_the_phone(read_audio(folder / label["audio"]), noise, seed) for seed, label in enumerate(labels)
    ]
    truths = [set(label["slots"].items()) for label in labels]
    slot_names = {name for truth in truths for name, _ in truth}
    rules, examples = Library().open(str(folder / "parts.gram")), read_examples(folder / "examples.txt")
    few = examples[:: max(len(examples) // FEW_EXAMPLES, 1)][:FEW_EXAMPLES]
    recognizer = open_recognizer(AsrOptions())
    for name, inside, sentences in (
        ("phrase model", rules, examples),
        ("word n-gram", None, examples),
        ("phrase model", rules, few),
        ("word n-gram", None, few),
        ("no grammar", None, []),
    ):
        model = phrase_model(inside, sentences) if sentences else None
        began = time.process_time()
        matches = [spot_speech(rules, model, clip, recognizer) for clip in clips]
        cpu_s = time.process_time() - began
        heard = [{(p.rule, p.text) for p in match.phrases if p.rule in slot_names} for match in matches]
        pairs = list(zip(heard, truths, strict=True))
        yield Row(
            name,
            len(sentences),
            len(clips),
            sum(found >= truth for found, truth in pairs) / len(clips),
            sum(len(found & truth) for found, truth in pairs) / sum(map(len, truths)),
            sum(len(found - truth) for found, truth in pairs),
            cpu_s / len(clips),
        )


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--limit", type=int, metavar="N", help="Use only the first N orders.")
    arguments = command.parse_args()
    publish("phrase_model", map(asdict, run(arguments.data, arguments.limit)), arguments.out)
