import pytest

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.abnf import read_abnf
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

HEAD = "#ABNF 1.0 UTF-8;\nlanguage en-GB;\n"
TEA, MILK, SUGAR = Token("tea"), Token("milk"), Token("sugar")


@pytest.mark.parametrize(
    ("written", "expansion"),
    [
        ("tea milk | sugar", Alternatives((Sequence((TEA, MILK)), SUGAR))),
        ("tea (milk | sugar)", Sequence((TEA, Alternatives((MILK, SUGAR))))),
        ("/3/ tea | milk | /.5/ sugar", Alternatives((TEA, MILK, SUGAR), (3.0, 1.0, 0.5))),
        ("tea [milk]", Sequence((TEA, Repeat(MILK, 0, 1)))),
        ("tea sugar<2>", Sequence((TEA, Repeat(SUGAR, 2, 2)))),
        ("sugar <1->", Repeat(SUGAR, 1, None)),
        ("sugar <0-0>", Repeat(SUGAR, 0, 0)),
        ("sugar <0-3 /0.25/>", Repeat(SUGAR, 0, 3, 0.25)),
        ('" Earl \n Grey "', Token("Earl Grey")),
        ("what's public", Sequence((Token("what's"), Token("public")))),
        ("tea!en-IN (milk)!fr <2>", Sequence((TEA, Repeat(MILK, 2, 2)))),
        ("tea { hot; // } {!{ {a} }!}", Sequence((TEA, Tag("hot; //"), Tag("{a}")))),
        ("$NULL $VOID $GARBAGE ()", Sequence((Special.NULL, Special.VOID, Special.GARBAGE, Special.NULL))),
        ("$main $<#main>", Sequence((Reference("main"), Reference("main")))),
        ("$<menu.gram#drink>~<application/srgs>", Reference("drink", "menu.gram")),
        ("$<http://example.org/menu>", Reference(None, "http://example.org/menu")),
        ("tea /* or | coffee; */ milk// no sugar\n", Sequence((TEA, MILK))),
    ],
)
def test_expansions_are_read(written, expansion):
    assert read_abnf(f"{HEAD}$main = {written};", "g").rules["main"].expansion == expansion


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_declarations_and_scopes_are_read(line_end):
    text = f"""\ufeff{HEAD}mode voice; root $a; base <menus/>; tag-format <semantics/1.0-literals>;
        lexicon <a.pls>; lexicon <b.pls>~<application/pls+xml>; // Neither is fetched.
        meta 'base' is "other/"; http-equiv "Expires" is '0'; {{setup}};
        public $a = tea; private $b = milk; $c = sugar;"""
    rules = {"a": Rule(TEA, public=True), "b": Rule(MILK), "c": Rule(SUGAR)}
    assert read_abnf(text.replace("\n", line_end), "g") == RuleSet(rules, "a", "voice", "en-GB", "menus/")


def test_meta_gives_the_base_when_no_declaration_does():
    assert read_abnf(f"{HEAD}meta 'base' is 'menus/'; $a = tea;", "g").base == "menus/"


def test_a_keypad_grammar_needs_no_language():
    grammar = read_abnf('#ABNF 1.0;\nmode dtmf; $key = "*" | #;', "g")
    assert grammar == RuleSet({"key": Rule(Alternatives((Token("*"), Token("#"))))}, None, "dtmf", None)


@pytest.mark.parametrize(("mode", "first", "second"), [("dtmf", "*", "#"), ("voice", "star", "pound")])
def test_star_and_pound_are_keys_only_on_a_keypad(mode, first, second):
    grammar = read_abnf(f"{HEAD}mode {mode}; $keys = star pound;", "g")
    assert grammar.rules["keys"].expansion == Sequence((Token(first), Token(second)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: the ABNF header is missing"),
        ("#ABNF 2.0;\n", "1:1: the ABNF header is missing or wrong"),
        ("#ABNF 1.0;\n$a = tea;", "1:1: no language is declared"),
        (HEAD, "1:1: the grammar has no rules"),
        (HEAD + "language fr;", "3:1: language is declared twice"),
        (HEAD + "mode video; $a = tea;", "3:6: the mode video is unknown"),
        (HEAD + "root $b; $a = tea;", "3:6: the root rule $b is not defined"),
        (HEAD + "$a = tea\n  $b;", "4:3: the rule $b is not defined"),
        (HEAD + "$a = $<#b>;", "3:6: the rule $b is not defined"),
        (HEAD + "$a = tea;\n$a = milk;", "4:1: the rule $a is defined twice"),
        (HEAD + "$VOID = tea;", "3:1: $VOID is a special rule"),
        (HEAD + "$hot-tea = tea;", "3:1: $hot-tea is not a rule name"),
        (HEAD + "$a = tea\n$b = milk;", "4:4: unexpected '='; end the rule before"),
        (HEAD + "$a = tea; root $a;", "3:11: unexpected 'root'; write a rule"),
        (HEAD + "$a = tea+;", "3:9: unexpected '+'; write <1->"),
        (HEAD + "$a = (tea;", "3:10: unexpected ';'; close every ("),
        (HEAD + "$a = tea", "3:6: the grammar stops in mid-statement"),
        (HEAD + '$a = "";', "3:6: the quotes are empty"),
        (HEAD + "$a = /0/ tea | milk;", "3:6: a weight is zero"),
        (HEAD + "$a = tea<3-1>;", "3:9: the repeat <3-1> runs backwards"),
        (HEAD + "$a = tea<0-1 /2/>;", "3:9: the probability"),
        (HEAD + "$a = $<b.grxml>~<application/srgs>;", "3:6: b.grxml is not of type"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(GrammarError) as raised:
        read_abnf(text, "menu.gram")
    assert str(raised.value).startswith(f"menu.gram:{message}")
