"""Phrase rules inside an n-gram (BBN, section 2).

The partial parser turns each example into words and rule names. The n-gram is estimated from
those, and the probabilities inside the rules from the parses.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from voiceapp.documents.charset import read_text
from voiceapp.errors import InputError
from voiceapp.grammar.chart import Subgrammar
from voiceapp.grammar.loading.library import RuleGrammar
from voiceapp.grammar.network import START
from voiceapp.grammar.rules import Reference
from voiceapp.grammar.spotter import spot
from voiceapp.grammar.written import placed_words
from voiceapp.lm.ngram import Ngram, Symbol
from voiceapp.lm.productions import Productions
from voiceapp.lm.scaled import ScaledGrammar
from voiceapp.text.words import grammar_words

_SCALE = 0.6
_SCALE_WITHOUT_EXAMPLES = 0.2  # Every word around a phrase is then unseen, and must stay cheap.


def phrase_model(rules: RuleGrammar | None, examples: Iterable[str] = ()) -> ScaledGrammar:
    """A grammar that expects sentences like `examples`. Without `rules`, a plain word n-gram."""
    examples = list(examples)
    phrases = {Reference(rule.name): rule for rule in _named(rules.root())} if rules else {}
    productions = Productions()
    sentences = []
    for example in examples:
        words = placed_words(example)
        symbols: list[Symbol | None] = [word.text for word in words]
        for found in spot(rules, example) if rules else ():
            name = Reference(found.phrases[0].rule)
            places = [place for place, word in enumerate(words) if found.start <= word.start < found.end]
            productions.observe(phrases[name], (words[place] for place in places))
            symbols[places[0] : places[-1] + 1] = [name, *(None for _ in places[1:])]
        sentences.append([symbol for symbol in symbols if symbol])
    weighted = {name: productions.weighted(rule) for name, rule in phrases.items()}
    root = Subgrammar("", Ngram(sentences, list(phrases)), weighted.get)
    plain = tuple(" ".join(grammar_words(example)) for example in examples)
    return ScaledGrammar(root, _SCALE if examples else _SCALE_WITHOUT_EXAMPLES, rules, plain)


def read_examples(path: Path) -> list[str]:
    """The sentences of a text file, one a line."""
    try:
        examples = [line for line in read_text(path).split("\n") if grammar_words(line)]
    except OSError as error:
        raise InputError(f"The examples {path} cannot be read ({error.strerror}); check the path") from None
    except InputError as error:
        raise InputError(f"The examples {path} cannot be read: {error}") from None
    if not examples:
        raise InputError(f"{path} holds no examples; write one sentence a line")
    return examples


def _named(rule: Subgrammar) -> Iterator[Subgrammar]:
    """The named rules at the top of a grammar, which are the ones spotted. A nameless rule is a choice."""
    if rule.name:
        yield rule
        return
    for jump in rule.network.jumps(START):
        if isinstance(jump.via, Reference) and (inner := rule.resolve(jump.via)):
            yield from _named(inner)
