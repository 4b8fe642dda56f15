import pytest

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import looks_like_grammar, read_grammar
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.rules import Alternatives, Reference, Repeat, Sequence, Special, Tag, Token

TEA, MILK = Token("tea"), Token("milk")
FORMS = {
    "abnf": "#ABNF 1.0 {encoding};\nlanguage en;\npublic $main = {body};",
    "jsgf": "#JSGF V1.0 {encoding};\ngrammar g;\npublic <main> = {body};",
    "grxml": '<?xml version="1.0" encoding="{encoding}"?>{doctype}\n<grammar xml:lang="en" version="1.0" '
    'xmlns="http://www.w3.org/2001/06/grammar"><rule id="main">\n{body}</rule></grammar>',
}


def written(form, body, encoding="UTF-8", doctype=""):
    return FORMS[form].format(body=body, encoding=encoding, doctype=doctype)


def main_rule(content):
    return (
        read_grammar(content if isinstance(content, bytes) else content.encode(), "g").rules["main"].expansion
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("UTF-16", "utf-8"),
        ("UTF-32", "utf-32"),
        ("EUC-KR", "euc-kr"),
    ],
)
def test_the_encoding_comes_from_the_bytes_or_else_the_header(form, declared, actual):
    content = written(form, "기차", declared).encode(actual)
    assert looks_like_grammar(content)
    assert main_rule(content) == Token("기차")


def test_a_stray_byte_is_refused_in_a_rule_but_not_in_a_comment():
    assert main_rule(written("abnf", "tea /* © */").encode("latin-1")) == TEA
    with pytest.raises(GrammarError, match="g:3:19: the text is not valid UTF-8"):
        main_rule(written("abnf", "café").encode("latin-1"))


@pytest.mark.parametrize(
    ("form", "body", "expansion"),
    [
        ("jsgf", "/3/ tea | /0/ coffee | /5e-1f/ milk", Alternatives((TEA, MILK), (3.0, 0.5))),
        ("jsgf", "tea* milk+", Sequence((Repeat(TEA, 0, None), Repeat(MILK, 1, None)))),
        ("jsgf", r'"a \"b\"" {c\}} // d' + "\n", Sequence((Token('a "b"'), Tag("c}")))),
        ("jsgf", "<NULL> [<VOID>]", Sequence((Special.NULL, Repeat(Special.VOID, 0, 1)))),
        ("jsgf", "<g.main>", Reference("main")),
        ("grxml", '"Earl  Grey"<tag>&lt;1</tag>tea', Sequence((Token("Earl Grey"), Tag("<1"), TEA))),
        ("grxml", '<item repeat="1-" repeat-prob=".2">tea</item>', Repeat(TEA, 1, None, 0.2)),
        ("grxml", '<example>no</example><ruleref uri="a.gram#b"/>', Reference("b", "a.gram")),
        (
            "grxml",
            '<one-of><item weight="2">tea</item><item/></one-of>',
            Alternatives((TEA, Special.NULL), (2, 1)),
        ),
    ],
)
def test_expansions_are_read(form, body, expansion):
    assert main_rule(written(form, body)) == expansion


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tea | milk", "1:1: this is no grammar"),
        (written("abnf", "tea", "KLINGON"), "1:1: the encoding KLINGON is unknown"),
        (written("jsgf", "tea <milk>"), "3:21: the rule <milk> is not defined"),
        (written("jsgf", "(tea"), "3:21: unexpected ';'; close every ("),
        (written("jsgf", "tea; <main> = milk"), "3:22: the rule <main> is defined twice"),
        (written("grxml", ' <ruleref uri="#milk"/>'), "3:2: the rule $milk is not defined"),
        (written("grxml", "<item>tea"), "3:12: broken XML (mismatched tag)"),
        (written("grxml", "<one-of>tea</one-of>"), "3:9: words do not belong in <one-of>"),
        (written("grxml", '<item weight="nan">tea</item>'), "3:1: a weight is out of range"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(GrammarError) as raised:
        main_rule(text)
    assert str(raised.value).startswith(f"g:{message}")


@pytest.mark.parametrize(
    ("form", "opening", "closing"),
    [("abnf", "[", "]"), ("jsgf", "[", "]"), ("jsgf", "", "*"), ("grxml", '<item repeat="0-1">', "</item>")],
)
def test_nesting_stops_at_a_hundred_levels(form, opening, closing):
    assert isinstance(main_rule(written(form, opening * 100 + "tea" + closing * 100)), Repeat)
    for depth in (101, 5000):
        with pytest.raises(GrammarError, match="nests over 100 levels"):
            main_rule(written(form, opening * depth + "tea" + closing * depth))


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    (dtd := tmp_path / "a.dtd").write_text('<!ENTITY drink "tea">')
    external = f'<!DOCTYPE grammar SYSTEM "{dtd.as_uri()}">'
    assert main_rule(written("grxml", "tea", doctype=external)) == TEA
    for doctype in (external, '<!DOCTYPE grammar [<!ENTITY drink "tea">]>'):
        with pytest.raises(GrammarError, match="the entity drink is not allowed"):
            main_rule(written("grxml", "&drink;", doctype=doctype))


def test_imports_are_found_by_package_or_beside_the_file(tmp_path):
    files = {
        "cafe/order.gram": "grammar cafe.order; import <sizes.*>; import <menu.drinks.*>;"
        "public <order> = <size> <drink> [<drinks.drink>] [<menu.drinks.drink>];",
        "cafe/sizes.gram": "grammar sizes; public <size> = small; <drink> = secret;",
        "menu/drinks.jsgf": "grammar menu.drinks; public <drink> = tea;",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"#JSGF V1.0;\n{text}")
    grammar = Library().open(str(tmp_path / "cafe/order.gram"))
    assert [each.rule for each in grammar.parse("small tea tea tea")] == ["order", "size", *["drink"] * 3]
    assert grammar.parse("small secret") is None
