"""Small grammars for tests, and recordings to try them on."""

from pathlib import Path

from tests.sounds import join, silence, speech
from voiceapp.audio.files import write_wav
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library, RuleGrammar


def abnf(rules: str, mode: str = "voice") -> str:
    """A grammar whose root is $main."""
    return f"#ABNF 1.0 UTF-8;\nlanguage en-US;\nmode {mode};\nroot $main;\n{rules}\n"


def written(path: Path, rules: str, mode: str = "voice") -> str:
    path.write_text(abnf(rules, mode), encoding="utf-8")
    return str(path)


def compiled(rules: str, mode: str = "voice", lenient: bool = False) -> RuleGrammar:
    grammars = Grammars(Library())
    grammars.add("test", text=abnf(rules, mode))
    return grammars.snapshot(lenient)


def value(grammar: RuleGrammar, text: str) -> str | None:
    phrases = grammar.parse(text)
    return phrases[0].value if phrases else None


def recorded(folder: Path, text: str) -> Path:
    path = folder / f"{text}.wav"
    write_wav(path, join(silence(0.3), speech(f"{text}."), silence(0.3)))
    return path
