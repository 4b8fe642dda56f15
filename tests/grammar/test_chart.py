import math
import random
from itertools import product

import pytest

from tests.grammars import compiled, value
from voiceapp.grammar import chart
from voiceapp.grammar.chart import Column, Subgrammar
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.network import RuleNetwork
from voiceapp.grammar.parser import Phrase
from voiceapp.grammar.rules import Alternatives, Reference, Repeat, Rule, Sequence, Special, Tag, Token


def probability(state, words):
    weight = 0.0
    for word in words:
        if (step := state.advance(word)) is None:
            return 0.0
        weight, state = weight + step.weight, step.state
    return math.exp(weight + state.final)


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("$main = /3/ tea | coffee;", "tea", 0.75),
        ("$main = /1/ $a hot | /9/ $a iced; $a = tea | coffee;", "tea iced", 0.45),
        ("$main = go <1- /0.8/>;", "go go go", 0.8 * 0.8 * 0.2),
        ("$main = go <0-2 /0.8/>;", "go go", 0.8 * 0.8),
    ],
)
def test_weights_become_probabilities(rules, text, expected):
    assert probability(compiled(rules).start(), text.split()) == pytest.approx(expected)


def test_the_likeliest_parse_wins_even_if_an_unlikely_path_enters_its_rule_first():
    grammar = compiled("$main = /1/ $a {rare} | /90/ $a {usual} | /9/ tea {other}; $a = tea;")
    assert value(grammar, "tea") == "usual"
    assert grammar.start().lookahead("t") == pytest.approx(math.log(0.9))


@pytest.mark.parametrize(
    ("repeat", "counts"),
    [("<0>", [0]), ("<2>", [2]), ("<1-3>", [1, 2, 3]), ("<3->", [3, 4, 5]), ("<0->", [0, 1, 2, 3, 4, 5])],
)
def test_a_repeat_takes_its_counts_and_no_others(repeat, counts):
    grammar = compiled(f"$main = say go {repeat} now;")
    assert [count for count in range(6) if grammar.parse(f"say {'go ' * count} now")] == counts


def test_null_matches_nothing_void_never_matches_and_garbage_matches_anything():
    grammar = compiled("$main = yes $NULL | no $VOID | $GARBAGE help $GARBAGE;")
    texts = ("yes", "no", "help", "oh do help me")
    assert [value(grammar, text) for text in texts] == ["yes", None, "help", "help"]


def test_every_rule_is_listed_with_its_value_in_the_grammars_spelling():
    grammar = compiled('$main = [a] $size $drink; $size = $big; $big = large {L}; $drink = "Café Crème";')
    assert grammar.parse("LARGE cafe-creme!") == [
        Phrase("main", "large Café Crème", "large Café Crème"),
        Phrase("size", "large", "L"),
        Phrase("big", "large", "L"),
        Phrase("drink", "Café Crème", "Café Crème"),
    ]


def test_the_last_tag_is_the_value_and_a_script_stays_text():
    assert value(compiled("$main = {first} go {out = 1 + 1;};"), "go") == "out = 1 + 1;"


def test_keys_match_with_or_without_spaces():
    grammar = compiled('$main = (0 | 1 | 2) <3> "#" | star;', "dtmf")
    texts = ("1 0 2 #", "102#", "*", "10#", "103#")
    assert [value(grammar, text) for text in texts] == ["1 0 2 #", "1 0 2 #", "*", None, None]


@pytest.mark.parametrize(
    ("rule", "text", "matches"),
    [
        ("twelve ounce", "12 oz", True),
        ("12 oz", "twelve ounce", True),
        ("route 42", "route four two", True),
        ("twenty first", "21st", True),
        ("route 42", "route forty", False),
        ("twelve", "21", False),
    ],
)
def test_digits_meet_number_words(rule, text, matches):
    assert value(compiled(f"$main = {rule};"), text) == (rule if matches else None)


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ("$main = $main go | go;", 2000),
        ("$main = $other go | go; $other = $NULL $main;", 300),
        ("$main = go [$main];", 300),
        ("$main = $main | $other; $other = $main | go;", 1),
        ("$main = $main $main | go | $NULL;", 40),
        ("$main = ([go] <0->) <0->;", 40),
        (f"$main = {'(' * 60}go{') <1->' * 60};", 40),
        ("$main = go <1-5000>;", 40),
    ],
    ids=["left", "indirect", "right", "cycle", "ambiguous", "empty loops", "nested loops", "long repeat"],
)
def test_recursion_and_ambiguity_give_the_right_parse(rules, count):
    grammar, text = compiled(rules), " ".join(["go"] * count)
    assert value(grammar, text) == text
    assert grammar.parse(f"{text} stop") is None


def test_a_cycle_with_no_way_out_matches_nothing():
    grammar = compiled("$main = $other; $other = $main;")
    assert grammar.parse("") is grammar.parse("go") is None


def test_empty_rules_that_double_at_each_level_are_listed_once():
    levels = "".join(f"$r{level} = $r{level + 1} $r{level + 1};" for level in range(60))
    phrases = compiled(f"$main = $r0 go; {levels} $r60 = $NULL;").parse("go")
    assert [phrase.rule for phrase in phrases] == ["main", *(f"r{level}" for level in range(61))]


@pytest.mark.parametrize(
    "rules",
    [
        "$main = go <999999999>;",
        "$main = go <0-200000>;",
        "$main = ((go <1000>) <1000>) <1000>;",
        f"$main = {'(' * 60}go{') <2->' * 60};",
        f"$main = ({' | '.join(['$VOID'] * 1000)}) <90000>;",
        "$main = go;" + "".join(f"$r{number} = go <90000>;" for number in range(500)),
    ],
    ids=["huge", "optional", "nested", "doubling", "void", "many rules"],
)
def test_huge_repeats_are_refused(rules):
    with pytest.raises(GrammarError, match=r"\$\w+ repeats too much.*lower the counts"):
        compiled(rules)


def test_endless_ambiguity_is_refused_but_does_not_end_a_call(monkeypatch, caplog):
    monkeypatch.setattr(chart, "MAX_STEPS", 10_000)
    rules, text = "$main = $main $main | go;", "go " * 5000
    with pytest.raises(GrammarError, match="over 10,000 steps"):
        compiled(rules).parse(text)
    assert compiled(rules, lenient=True).parse(text) is None
    assert "over 10,000 steps" in caplog.text


WORDS, RULES, LONGEST = ("red", "blue"), ("a", "b", "c"), 4


def random_expansion(chance, depth):
    if not depth or chance.random() < 0.2:
        leaves = [*map(Token, WORDS * 2), *map(Reference, RULES), Special.NULL, Special.VOID, Tag("tag")]
        return chance.choice(leaves)
    items = tuple(random_expansion(chance, depth - 1) for _ in range(chance.randint(2, 3)))
    either = Alternatives(items, tuple(chance.choices((1, 3, 20), k=len(items))))
    least = chance.randint(0, 2)
    repeat = Repeat(items[0], least, chance.choice((None, least, least + 2)), chance.choice((0.2, 0.7)))
    return chance.choice((Sequence(items[:2]), either, either, repeat))


def best_of(weighted):
    return dict(sorted(weighted, key=lambda each: each[1]))


def joined(left, right):
    pairs = product(left.items(), right.items())
    return best_of((a + b, p * q) for (a, p), (b, q) in pairs if len(a + b) <= LONGEST)


def sentences(expansion, known):
    """Each short sentence with its likeliest derivation's probability, given those `known` of each rule."""
    match expansion:
        case Token(word):
            return {(word,): 1.0}
        case Reference(rule):
            return known[rule]
        case Sequence((left, right)):
            return joined(sentences(left, known), sentences(right, known))
        case Alternatives(items, weights):
            return best_of(
                (words, p * weight / sum(weights))
                for item, weight in zip(items, weights, strict=True)
                for words, p in sentences(item, known).items()
            )
        case Repeat(item, least, most, again):
            once, copies, found = sentences(item, known), {(): 1.0}, []
            for count in range(1 + (least + LONGEST if most is None else most)):
                if count >= least:
                    share = again ** (count - least) * (1 if count == most else 1 - again)
                    found += [(words, p * share) for words, p in copies.items()]
                copies = joined(copies, once)
            return best_of(found)
    return {} if expansion is Special.VOID else {(): 1.0}


@pytest.mark.parametrize("seed", range(4))
def test_the_chart_agrees_with_enumerating_every_sentence(seed):
    chance = random.Random(seed)
    for _ in range(75):
        rules = {name: random_expansion(chance, 3) for name in RULES}
        known = {name: {} for name in RULES}
        while known != (grown := {name: sentences(rules[name], known) for name in RULES}):
            known = grown
        networks = {name: RuleNetwork(Rule(rules[name]), name) for name in RULES}

        def resolve(reference, networks=networks):
            return Subgrammar(reference.rule, networks[reference.rule], resolve)

        start = Column.first(resolve(Reference("a")))
        for words in (each for length in range(LONGEST + 1) for each in product(WORDS, repeat=length)):
            assert probability(start, words) == pytest.approx(known["a"].get(words, 0), rel=1e-9, abs=0), (
                rules,
                words,
            )
