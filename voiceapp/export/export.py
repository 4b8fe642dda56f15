"""Turn a grammar, or the topics of an index, into one file for another recogniser."""

import logging
from pathlib import Path
from typing import Literal

from voiceapp.export.arpa import write_arpa
from voiceapp.export.bundle import BIGRAM_RULE, bundle
from voiceapp.export.loops import looped
from voiceapp.export.vosk import write_vosk
from voiceapp.fetcher import is_url
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import looks_like_grammar, read_grammar
from voiceapp.grammar.formats.writer import RuleFormat, write_grammar
from voiceapp.grammar.loading.library import Library, RuleGrammar
from voiceapp.grammar.loading.sources import BUILTIN, uri_of
from voiceapp.lm.bigram import Bigram

log = logging.getLogger(__name__)

OutputFormat = RuleFormat | Literal["arpa", "vosk"]

_SUFFIXES = {".abnf", ".gram", ".grxml", ".jsgf", ".srgs"}
_OPENING_BYTES = 8192


def names_grammar(name: str) -> bool:
    """Whether `name` refers to a grammar, and not to an index or documents."""
    path = Path(name)
    if name.startswith(BUILTIN) or is_url(name) or path.suffix.lower() in _SUFFIXES:
        return True
    try:
        with path.open("rb") as file:
            return looks_like_grammar(file.read(_OPENING_BYTES))
    except OSError:
        return False


def export_grammar(name: str, format: OutputFormat, library: Library | None = None) -> str:
    """The grammar at a path or URL, or a built-in one, with all that it refers to."""
    library = library or Library()
    source = library.loader.load(uri_of(name))
    if format == "arpa":
        raise GrammarError(f"arpa holds a bigram, but {name} holds rules; export an index, or choose jsgf")
    if format == "vosk":
        return _phrase_list(library.open(name))
    language = read_grammar(source.content, source.name).language
    return write_grammar(bundle(library.open(name), language), format)


def export_topics(topics: Bigram, format: OutputFormat) -> str:
    """The bigram grammar of an index, inside the carrier phrases."""
    if format == "arpa":
        log.warning("In arpa, there are only the topics, without the carrier phrases around them.")
        return write_arpa(topics)
    grammar = Library().bundled("carriers.gram", subgrammars={"topic": topics})
    if format == "vosk":
        return _phrase_list(grammar)
    if format != "jsgf":
        return write_grammar(bundle(grammar), format)
    log.warning(
        "In jsgf, the topics are a loop of word pairs, which Sphinx can load but which takes more sentences. "
        "Give pocketsphinx bestpath=False, and add the words that its dictionary lacks."
    )
    return write_grammar(looped(bundle(grammar, pairs_only=True), BIGRAM_RULE), format)


def _phrase_list(grammar: RuleGrammar) -> str:
    log.warning("In vosk, there are only words and word pairs, without weights, tags or rules.")
    return write_vosk(grammar)
