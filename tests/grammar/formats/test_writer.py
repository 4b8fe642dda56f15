from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.export.loops import looped
from voiceapp.grammar.chart import Column, Subgrammar
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import read_grammar
from voiceapp.grammar.formats.transforms import parts
from voiceapp.grammar.formats.writer import write_grammar
from voiceapp.grammar.network import RuleNetwork
from voiceapp.grammar.rules import (
    Alternatives,
    Reference,
    Repeat,
    Rule,
    RuleSet,
    Sequence,
    Special,
    Tag,
    Token,
)

READABLE = ["abnf", "grxml", "jsgf"]
SENTENCES = [words for length in range(5) for words in product(("tea", "milk"), repeat=length)]
TEA, MILK = Token("tea"), Token("milk")


def compounds(inner):
    groups = st.lists(inner, min_size=2, max_size=3).map(tuple)
    weights = st.lists(st.floats(1e-7, 1e3), min_size=3, max_size=3)
    counts = st.integers(0, 2)
    return st.one_of(
        groups.map(Sequence),
        groups.map(Alternatives),
        st.builds(lambda items, shares: Alternatives(items, tuple(shares[: len(items)])), groups, weights),
        st.builds(lambda item, least: Repeat(item, least, None), inner, counts),
        st.builds(
            lambda item, n, more, p: Repeat(item, n, n + more, p),
            inner,
            counts,
            counts,
            st.sampled_from([None, 0.2]),
        ),
    )


leaves = st.sampled_from([TEA, MILK, Reference("side-dish"), Tag("hot"), Special.NULL, Special.VOID])
grammars = st.recursive(leaves, compounds, max_leaves=8).map(
    lambda main: RuleSet({"main": Rule(main, True), "side-dish": Rule(Repeat(MILK, 1, 2))}, "main")
)
pieces = [*"\\\"'{}!<>&$;|/*#=[]() é\n", "}!}", "{!{", "]]>", "//", "/*", "&amp;", "star", "public", "$NULL"]
hostile = st.lists(st.sampled_from(pieces), min_size=1, max_size=5).map("".join).map(str.strip).filter(bool)


def only(expansion, mode="voice"):
    return RuleSet({"main": Rule(expansion, True)}, "main", mode)


def round_trip(rules, form):
    return read_grammar(write_grammar(rules, form).encode(), form)


def language(rules):
    """The log probability of each short sentence that the grammar takes."""
    networks = {name: RuleNetwork(rule, name) for name, rule in rules.rules.items()}

    def resolve(reference):
        return Subgrammar(reference.rule, networks[reference.rule], resolve)

    states = {(): (0.0, Column.first(resolve(Reference("main"))))}
    for words in SENTENCES[1:]:
        if words[:-1] in states and (step := states[words[:-1]][1].advance(words[-1])):
            states[words] = (states[words[:-1]][0] + step.weight, step.state)
    return {words: weight + state.final for words, (weight, state) in states.items() if state.derivation}


@pytest.mark.parametrize("form", READABLE)
@given(rules=grammars)
def test_a_round_trip_keeps_sentences_and_weights(form, rules):
    assert language(round_trip(rules, form)) == pytest.approx(language(rules))


@pytest.mark.parametrize("form", READABLE)
@given(token=hostile, tag=hostile, mode=st.sampled_from(["voice", "dtmf"]))
def test_hostile_text_stays_text_or_is_refused(form, token, tag, mode):
    rules = only(Sequence((Token(" ".join(token.split())), Tag(tag), Token("star"))), mode)
    if form == "abnf" and ('"' in token or "}!}" in tag):
        with pytest.raises(GrammarError, match="cannot be written in ABNF"):
            write_grammar(rules, form)
    else:
        assert round_trip(rules, form).rules == rules.rules


@given(rules=grammars)
def test_a_loop_takes_every_sentence_with_one_reference(rules):
    loop = looped(rules, "side-dish")
    assert language(loop).keys() >= language(rules).keys()
    assert [part for rule in loop.rules.values() for part in parts(rule.expansion)].count(
        Reference("side-dish")
    ) <= 1


@pytest.mark.parametrize(
    ("expansion", "mode", "body"),
    [
        (Alternatives((Token("Earl Grey"), MILK), (3, 1)), "voice", "[\n  (earl grey)~0.75\n  milk~0.25\n]"),
        (
            Sequence((Repeat(TEA, 2, None), Alternatives((MILK, Special.NULL)))),
            "voice",
            "((tea +tea) ?[ milk ])",
        ),
        (Sequence((Token("a;b]"), Tag("hot"))), "voice", '(("a;b]") {<main "hot">})'),
        (Sequence((Token("1"), Token("#"), Repeat(Special.VOID, 0, 1))), "dtmf", "(dtmf-1 dtmf-pound)"),
    ],
)
def test_gsl_is_written_without_empty_expressions(expansion, mode, body):
    assert write_grammar(only(expansion, mode), "gsl") == f".Top [Main]\n\nMain {body}\n"


@pytest.mark.parametrize("form", ["jsgf", "gsl"])
@pytest.mark.parametrize(
    ("expansion", "message"),
    [
        (Special.GARBAGE, "GARBAGE"),
        (Repeat(Repeat(TEA, 999, 999), 999, 999), "cannot count"),
        (Reference("a", "other.gram"), "bundle it first"),
    ],
)
def test_what_a_format_lacks_is_refused(form, expansion, message):
    with pytest.raises(GrammarError, match=message):
        write_grammar(only(expansion), form)


@pytest.mark.parametrize(
    ("expansion", "message"),
    [
        (Repeat(TEA, 1, None, 0.9), "cannot have a probability"),
        (Repeat(TEA, 0, 500), "not its weights"),
        (Alternatives((TEA, Sequence((Reference("main"), MILK)))), "recurs before its end"),
        (Sequence((TEA, Tag("out = 1"))), "look like scripts"),
    ],
)
def test_a_loss_is_warned_of(expansion, message, caplog):
    assert language(round_trip(only(expansion), "jsgf")).keys() == language(only(expansion)).keys()
    assert message in caplog.text
