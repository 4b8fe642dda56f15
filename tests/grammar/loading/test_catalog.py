import pytest

from tests.grammars import abnf, recorded, value, written
from voiceapp import Recognizer, Service
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.loading.store import Store


@pytest.fixture
def grammars():
    grammars = Grammars(Library(Store(0)))
    grammars.add("drinks", text=abnf("$main = tea;"))
    grammars.add("order", text=abnf("$main = some $<subgrammar:drinks>;"))
    return grammars


def heard(grammars):
    return [text for text in ("tea", "milk", "some tea", "some milk") if grammars.snapshot().parse(text)]


def test_a_replacement_reaches_the_grammars_that_refer_to_it(grammars):
    assert heard(grammars) == ["tea", "some tea"]
    grammars.replace("drinks", text=abnf("$main = milk;"))
    assert heard(grammars) == ["milk", "some milk"]


def test_an_unselected_grammar_can_still_be_referred_to(grammars):
    grammars.select("order")
    assert heard(grammars) == ["some tea"]
    grammars.select()
    assert heard(grammars) == []


def test_a_removed_grammar_matches_nothing(grammars):
    grammars.remove("drinks")
    assert (heard(grammars), grammars.names) == ([], ("order",))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda call: call.add("more", text=abnf("$main = milk;")), ["tea", "milk", "some tea"]),
        (lambda call: call.replace("drinks", text=abnf("$main = milk;")), ["milk", "some milk"]),
        (lambda call: call.remove("order"), ["tea"]),
        (lambda call: call.select("order"), ["some tea"]),
    ],
)
def test_one_calls_change_reaches_no_one_else(grammars, change, expected):
    call, other = grammars.for_call(), grammars.for_call()
    change(call)
    assert heard(call) == expected
    assert heard(other) == heard(grammars) == ["tea", "some tea"]


def test_a_call_follows_shared_changes_even_under_a_name_that_it_once_used(grammars):
    call = grammars.for_call()
    call.add("more", text=abnf("$main = coffee;"))
    call.remove("more")
    grammars.add("more", text=abnf("$main = milk;"))
    assert "milk" in heard(call)


def test_an_utterance_finishes_on_the_version_it_began_with(grammars):
    state = grammars.snapshot().start().advance("some").state
    grammars.replace("drinks", text=abnf("$main = milk;"))
    assert state.advance("milk") is None
    assert state.advance("tea").state.final == 0


@pytest.mark.parametrize(
    "rules",
    [
        "$main = (milk;",
        "$main = milk $undefined;",
        "$main = milk | some $big; $big = go <0-200000>;",
        "$main = milk $<absent.gram>;",
        "$main = milk $<http://127.0.0.1:1/not-allowed.gram>;",
    ],
)
def test_a_failed_replacement_leaves_the_old_grammar_serving(grammars, rules, tmp_path):
    with pytest.raises(GrammarError):
        grammars.replace("drinks", written(tmp_path / "new.gram", rules))
    assert heard(grammars) == ["tea", "some tea"]


def test_mistaken_names_are_refused(grammars):
    for name, message in {"drinks": "already", "topic": "itself", "a b": "cannot name"}.items():
        with pytest.raises(GrammarError, match=message):
            grammars.add(name, text=abnf("$main = milk;"))
    for change in (grammars.remove, grammars.select):
        with pytest.raises(GrammarError, match="no subgrammar 'food'"):
            change("food")


def test_a_file_that_breaks_after_it_was_added_spoils_only_its_own_sentences(grammars, tmp_path, caplog):
    written(tmp_path / "people.gram", "$main = ann;")
    grammars.add("phone", written(tmp_path / "phone.gram", "$main = $<people.gram>;"))
    (tmp_path / "people.gram").unlink()
    assert value(grammars.snapshot(lenient=True), "tea") == "tea"
    assert "people.gram" in caplog.text


def test_a_recognizer_hears_each_change(tmp_path):
    recognizer, clip = Recognizer(), recorded(tmp_path, "orange juice please")
    recognizer.grammars.add("menu", text=abnf("$main = black coffee;"))
    call = recognizer.grammars.for_call()
    call.replace("menu", text=abnf("$main = orange juice please {mine};"))
    assert recognizer.recognize(clip).status == "no_match"
    assert recognizer.recognize(clip, call).phrases[0].value == "mine"
    recognizer.grammars.replace("menu", text=abnf("$main = orange juice please {ours};"))
    assert recognizer.recognize(clip).phrases[0].value == "ours"
    recognizer.grammars.remove("menu")
    assert recognizer.recognize(clip).status == "no_match"
    assert recognizer.parse("orange juice please", call).status == "match"


def test_a_conversation_searches_for_the_value_of_an_added_grammar(sample_index, tmp_path):
    service = Service(sample_index)
    mine, other = service.conversation(), service.conversation()
    service.grammars.add("shortcut", text=abnf("$main = the usual thing {library hours};"))
    mine.grammars.replace("shortcut", text=abnf("$main = the usual thing {dog licenses};"))
    clip = recorded(tmp_path, "the usual thing")
    assert mine.hear(clip).results[0].title == "Dog licenses"
    assert other.ask("the usual thing").results[0].title == "Library hours"
    mine.grammars.select()
    assert mine.ask("the usual thing").phrases == ()
    service.grammars.remove("shortcut")
    assert other.ask("the usual thing").phrases == ()
