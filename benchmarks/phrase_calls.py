"""Requests with dates, amounts and codes, spoken to a line with and without the phrase model.

Each is synthesized, and sent by phone with DATA/kitchen.flac behind it. The transcripts are other
requests of the same wordings. Whatever was listened under, the same rules are spotted afterwards.
"""

import random
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.phrase_model import over_the_phone
from benchmarks.report import parser, publish
from voiceapp import build_index
from voiceapp.audio.endpointer import Utterance
from voiceapp.audio.files import read_audio
from voiceapp.audio.pcm import SPEECH_RATE_HZ
from voiceapp.call.agent import Agent
from voiceapp.grammar.loading.library import Library, RuleGrammar
from voiceapp.grammar.spotter import spot
from voiceapp.index.cache import open_index
from voiceapp.lm.with_phrases import WithPhrases
from voiceapp.settings import bundled
from voiceapp.text.numbers import digit_by_digit, in_words
from voiceapp.tts.voice import open_voice

REQUESTS, TRANSCRIPTS = 30, 120
RULES = """#ABNF 1.0 UTF-8;
language en-US;
public $day = $<builtin:date> {$date};
public $amount = $<builtin:money> {$money};
public $reference = (permit | ticket | case) $series $<builtin:digits> {$series $digits};
$series = b p {BP} | d l {DL} | f n {FN} | p t {PT};
"""
_WORDINGS = {
    "date": ("Is the pool open on {}", "I need the hall for {}", "Can you collect a sofa on {}"),
    "amount": ("Why is my water bill {}", "I was fined {} for parking", "Can I pay {} by card"),
    "code": ("What is the status of permit {}", "I want to appeal ticket {}", "Any news on case {}"),
}
_MONTHS = ("January", "March", "April", "May", "June", "July", "August", "October", "December")


@dataclass(frozen=True)
class Row:
    listening_under: str
    requests: int
    dates_right: int
    amounts_right: int
    codes_right: int
    cpu_s_each: float


def requests(count: int, seed: int) -> list[tuple[str, str]]:
    """The kind and the words of each request, with as many of each kind."""
    chance = random.Random(seed)

    def number(most: int, form: str = "cardinal") -> str:
        return in_words(chance.randint(2, most), form)

    def phrase(kind: str) -> str:
        if kind == "date":
            return f"{chance.choice(_MONTHS)} {number(30, 'ordinal')}"
        if kind == "amount":
            return f"{number(99)} dollars and {number(99)} cents"
        series = chance.choice(("B P", "D L", "F N", "P T"))
        return f"{series} {digit_by_digit(str(chance.randint(100, 999)))}"

    kinds = (list(_WORDINGS)[n % len(_WORDINGS)] for n in range(count))
    return [(kind, chance.choice(_WORDINGS[kind]).format(phrase(kind))) for kind in kinds]


def spoken(texts: list[str], data: Path) -> list[Utterance | None]:
    voices = [open_voice("john"), open_voice("system")]
    noise = read_audio(data / "kitchen.flac").resampled(SPEECH_RATE_HZ).samples
    return [over_the_phone(voices[n % 2].synthesize(text), noise, n) for n, text in enumerate(texts)]


def values(rules: RuleGrammar, text: str) -> list[str]:
    return [found.phrases[0].value for found in spot(rules, text)]


def heard(agent: Agent, clip: Utterance | None, with_model: bool) -> str:
    recognition = agent.start_recognition(agent.greet()[0])
    if isinstance(recognition.grammar, WithPhrases) and not with_model:
        recognition.grammar = recognition.grammar.grammar
    nbest = recognition.recognise(clip) if clip else []
    return nbest[0].text if nbest else ""


def run(data: Path, folder: Path) -> Iterator[Row]:
    asked = requests(REQUESTS, seed=1)
    clips = spoken([text for _, text in asked], data)
    rule_file, said = folder / "rules.gram", folder / "said.txt"
    rule_file.write_text(RULES)
    said.write_text("\n".join(text for _, text in requests(TRANSCRIPTS, seed=2)))
    rules = Library().open(str(rule_file))
    for name, transcripts in (("rules", None), ("rules and transcripts", said)):
        build_index(bundled("sample"), out=folder / "index", rules=rule_file, transcripts=transcripts)
        agent = Agent(open_index(folder / "index"))
        agent.warm_up()
        for with_model in (False, True):
            began = time.process_time()
            texts = [heard(agent, clip, with_model) for clip in clips]
            cpu_s = (time.process_time() - began) / len(clips)
            right = [
                kind
                for (kind, truth), text in zip(asked, texts, strict=True)
                if values(rules, text) == values(rules, truth)
            ]
            label = f"{name}, in the {'phrase model' if with_model else 'open grammar alone'}"
            dates, amounts, codes = map(right.count, _WORDINGS)
            yield Row(label, len(clips), dates, amounts, codes, cpu_s)


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    with TemporaryDirectory() as scratch:
        publish("phrase_calls", map(asdict, run(arguments.data, Path(scratch))), arguments.out)
