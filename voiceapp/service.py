"""The Python API."""

from collections.abc import Iterable
from os import PathLike, fspath
from pathlib import Path
from typing import TypedDict, Unpack

from voiceapp.asr.engines import Engine, open_recognizer
from voiceapp.asr.match import Match, match_speech, match_text, spot_speech, spot_text
from voiceapp.audio.endpointer import find_speech
from voiceapp.audio.files import read_turn
from voiceapp.call.agent import Agent
from voiceapp.call.config import read_config
from voiceapp.call.turn import Turn
from voiceapp.documents.crawl.bounds import bounds_of
from voiceapp.errors import InputError
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.place import default_path
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library, RuleGrammar
from voiceapp.index.cache import index_documents, open_index
from voiceapp.index.recipe import Recipe
from voiceapp.lm.phrase_model import phrase_model, read_examples
from voiceapp.lm.scaled import ScaledGrammar
from voiceapp.settings import AsrOptions, Binding, Profile, choice

FilePath = str | PathLike[str]


class Options(TypedDict, total=False):
    profile: str
    engine: str
    vosk_model: FilePath | None
    grammar_memory_mb: float
    allowed_hosts: Iterable[str]


def build_index(
    *sources: FilePath,
    out: FilePath,
    transcripts: FilePath | None = None,
    rules: FilePath | Iterable[FilePath] = (),
    words: FilePath | None = None,
    crawl: bool = False,
    max_pages: int | None = None,
    max_depth: int | None = None,
    max_minutes: float | None = None,
    accept_changes: bool = False,
) -> None:
    """Index documents, folders of them or URLs into the folder `out`."""
    transcripts, words = (fspath(each) if each else None for each in (transcripts, words))
    rule_files = [rules] if isinstance(rules, str | PathLike) else rules
    bounds = bounds_of(crawl, max_pages, max_depth, max_minutes)
    recipe = Recipe(_names(sources), transcripts, _names(rule_files), words, bounds)
    index_documents(recipe, Path(out), accept_changes=accept_changes)


class Service:
    """A collection and its models, for any number of conversations on any threads.

    `index` is an index folder, or documents, which are indexed on first use. `fixes` is the operator's
    file of fixes, which by default lies with them.
    """

    def __init__(
        self,
        index: FilePath,
        *,
        settings: FilePath | None = None,
        router: FilePath | None = None,
        fixes: FilePath | None = None,
        binding: str = "open",
        **options: Unpack[Options],
    ) -> None:
        config = read_config(Path(settings) if settings else None)
        self._agent = Agent(
            open_index(fspath(index)),
            _asr_options(options),
            choice(Binding, binding),
            config,
            Path(router) if router else None,
            fixes=FixFile(Path(fixes) if fixes else default_path(fspath(index))),
        )
        self.grammars = self._agent.grammars

    def conversation(self) -> "Conversation":
        return Conversation(self._agent)


class Conversation:
    """One caller's turns, in order. Get one from `Service.conversation`."""

    def __init__(self, agent: Agent) -> None:
        self._agent = agent
        self._state, self.greeting = agent.greet()
        self.grammars = agent.grammars.for_call()

    def ask(self, text: str) -> Turn:
        self._state, turn = self._agent.read(self._state, text, self.grammars)
        return turn

    def hear(self, recording: FilePath) -> Turn:
        recognition = self._agent.start_recognition(self._state, self.grammars)
        self._state, turn = self._agent.hear(
            self._state, find_speech(read_turn(Path(recording))), recognition
        )
        return turn


class Recognizer:
    """Recognition under `grammars`, or under one call's view of them.

    It is strict, unless `spot` asks for their phrases among any other words.
    """

    def __init__(self, **options: Unpack[Options]) -> None:
        asr_options = _asr_options(options)
        self._engine = open_recognizer(asr_options)
        self._last_model: tuple[object, ScaledGrammar] | None = None
        self.grammars = Grammars(Library.of(asr_options))

    def recognize(
        self,
        recording: FilePath,
        grammars: Grammars | None = None,
        *,
        spot: bool = False,
        examples: FilePath | None = None,
    ) -> Match:
        """`examples` is a file of sentences like those expected, one a line."""
        if examples and not spot:
            raise InputError("examples only serve to spot phrases; pass spot=True, or leave them out")
        grammar = (grammars or self.grammars).snapshot()
        utterance = find_speech(read_turn(Path(recording)))
        if not spot:
            return match_speech(grammar, utterance, self._engine)
        model = self._phrase_model(grammar, read_examples(Path(examples)) if examples else [])
        return spot_speech(grammar, model, utterance, self._engine)

    def parse(self, text: str, grammars: Grammars | None = None, *, spot: bool = False) -> Match:
        return (spot_text if spot else match_text)((grammars or self.grammars).snapshot(), text)

    def _phrase_model(self, rules: RuleGrammar, examples: list[str]) -> ScaledGrammar:
        """Estimating one parses every example, so the last is kept until its rules or examples change."""
        source, last = (rules.roots, rules.subgrammars, examples), self._last_model
        if not last or last[0] != source:
            last = self._last_model = source, phrase_model(rules, examples)
        return last[1]


def _names(paths: Iterable[FilePath]) -> tuple[str, ...]:
    return tuple(fspath(each) for each in paths)


def _asr_options(options: Options) -> AsrOptions:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    return AsrOptions(
        choice(Profile, options.get("profile", AsrOptions.profile)),
        choice(Engine, options.get("engine", AsrOptions.engine)),
        Path(model) if (model := options.get("vosk_model")) else None,
        options.get("grammar_memory_mb", AsrOptions.grammar_memory_mb),
        (hosts,) if isinstance(hosts := options.get("allowed_hosts", ()), str) else tuple(hosts),
    )
