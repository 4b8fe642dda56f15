import gc
import tracemalloc
from pathlib import Path

import pytest

from tests.grammars import abnf, value, written
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.loading.store import Store
from voiceapp.text.readings import readings


@pytest.fixture
def main(tmp_path):
    written(tmp_path / "people.gram", "$main = ann {1} | bob {2} | $main and $main;")
    written(tmp_path / "towns.gram", "$main = $near | york; $near = $main east;")
    return written(
        tmp_path / "main.gram", "$main = help | call $<people.gram> now | visit $<towns.gram> now;"
    )


@pytest.fixture
def no_cycle_collector():
    gc.disable()
    yield
    gc.enable()


def test_a_file_is_read_only_when_a_walk_enters_it(main, tmp_path):
    (tmp_path / "towns.gram").write_text(abnf("$main = (york;"))
    library = Library()
    assert value(library.open(main), "help") == "help"
    assert library.store.stats.expansions == 2  # The file, and its rule.
    assert value(library.open(main), "call ann now") == "call ann now"
    assert library.store.stats.expansions == 4
    with pytest.raises(GrammarError, match=r"towns\.gram:5:14"):
        library.open(main).parse("visit york now")


def test_a_rule_is_freed_as_the_last_hypothesis_leaves_it(tmp_path, no_cycle_collector):
    written(tmp_path / "people.gram", f"$main = {' | '.join(['ann'] * 1000)};")
    library = Library(Store(0))
    state = library.open(written(tmp_path / "main.gram", "$main = call $<people.gram> now;")).start()
    resident = []
    for word in ("call", "ann", "now"):
        state = state.advance(word).state
        assert state.final <= 0
        resident.append(library.store.stats.resident_bytes)
    assert min(resident[:2]) > 100_000 > resident[2] > 0


@pytest.mark.parametrize("text", ["call ann and bob now", "visit york east east now", "visit mars"])
def test_left_recursive_rules_are_freed_without_the_cycle_collector(main, text, no_cycle_collector):
    library = Library(Store(0))
    library.open(main).parse(text)
    assert library.store.stats.resident_bytes == 0


@pytest.mark.parametrize("budget_bytes", [0, 3000, 8000])
def test_the_budget_holds_and_never_changes_a_parse(main, budget_bytes):
    tight, roomy = Library(Store(budget_bytes)), Library()
    for text in ("call ann and bob and ann now", "visit york east now", "call bob now", "call york now") * 2:
        assert tight.open(main).parse(text) == roomy.open(main).parse(text)
        assert tight.store.stats.resident_bytes <= budget_bytes
    assert tight.store.stats.evictions > roomy.store.stats.evictions == 0


def test_a_part_larger_than_the_budget_does_not_push_out_the_rest(main, tmp_path):
    written(tmp_path / "people.gram", f"$main = {' | '.join(['ann'] * 1000)};")
    library = Library(Store(20_000))
    library.open(main).parse("call ann now")
    expansions = library.store.stats.expansions
    library.open(main).parse("help")
    assert library.store.stats.expansions == expansions


NAMES = [f"Name{a}{b}{c}" for a in "abcdefghij" for b in "abcdefghij" for c in "abcdefghij"]
SHAPES = {
    "words": abnf(f"$main = {' | '.join(NAMES)};"),
    "tagged": abnf(f"$main = {' | '.join(f'mary {name} {{{name}}}' for name in NAMES)};"),
    "optional": abnf(f"$main = {' | '.join(f'[the] {name} [please]' for name in NAMES)};"),
    "repeat": abnf("$main = go <1-2000>;"),
    "comments": abnf(f"/* {'Nothing to hear. ' * 10_000} */ $main = go;"),
    "rules": abnf(f"$main = ${' | $'.join(NAMES)};" + "".join(f"${name} = {name} | go;" for name in NAMES)),
    "xml": '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="main">'
    f'<rule id="main"><one-of>{"".join(f"<item>mary {name}</item>" for name in NAMES)}</one-of></rule>'
    "</grammar>",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_resident_bytes_are_near_what_python_allocates(shape, tmp_path):
    path = tmp_path / "main.gram"
    path.write_text(SHAPES[shape])
    Library().open(str(path)).parse("")  # The reader's own tables are no part of a grammar.
    library = Library()
    tracemalloc.start()
    try:
        library.open(str(path)).parse("")
        readings.cache_clear()
        gc.collect()
        allocated_bytes, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert library.store.stats.resident_bytes == pytest.approx(allocated_bytes, rel=0.25)


def test_an_utterance_keeps_a_file_that_changes_after_it_entered(main, tmp_path):
    library = Library(Store(0))
    under_way = library.open(main)
    assert under_way.parse("call ann now")
    written(tmp_path / "people.gram", "$main = eve;")
    assert under_way.parse("call ann now")
    assert not under_way.parse("call eve now")
    assert library.open(main).parse("call eve now")


def test_files_may_refer_to_each_other(tmp_path):
    written(tmp_path / "b.gram", "$main = $<a.gram> pong;")
    grammar = Library(Store(0)).open(written(tmp_path / "a.gram", "$main = [$<b.gram>] ping;"))
    assert value(grammar, "ping pong ping") == "ping pong ping"
    assert grammar.parse("ping pong") is None


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("other.gram#hidden", r"no public rule \$hidden"),
        ("other.gram#absent", r"no public rule \$absent"),
        ("absent.gram", "There is no grammar file"),
        ("keys.gram", "whose mode is dtmf"),
    ],
)
def test_a_bad_reference_is_refused_on_entry(tmp_path, reference, message):
    written(tmp_path / "other.gram", "public $main = $hidden; $hidden = ann;")
    written(tmp_path / "keys.gram", "$main = 1;", "dtmf")
    path = written(tmp_path / "main.gram", f"$main = call $<other.gram#main> | try $<{reference}>;")
    assert value(Library().open(path), "call ann") == "call ann"
    with pytest.raises(GrammarError, match=message):
        Library().open(path).parse("try ann")


def test_references_work_under_a_folder_with_spaces_and_accents(tmp_path):
    (folder := tmp_path / "Modèles #1 100%").mkdir()
    written(folder / "é.gram", "$main = ann;")
    assert value(Library().open(written(Path(folder, "a.gram"), "$main = $<é.gram>;")), "ann") == "ann"
