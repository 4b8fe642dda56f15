from dataclasses import dataclass

from voiceapp.grammar.loading.store import GrammarStats, Store


@dataclass(eq=False)
class Part:
    size_bytes: int = 100


def test_the_least_recently_entered_part_goes_first():
    store = Store(budget_bytes=200)
    for key in "abacab":
        store.enter(key, Part)
    assert store.stats == GrammarStats(expansions=4, evictions=2, resident_bytes=200)


def test_a_part_that_a_hypothesis_holds_outlives_the_budget_and_no_longer():
    store = Store(budget_bytes=0)
    held = store.enter("a", Part)
    assert store.enter("a", Part) is held
    assert (store.stats.expansions, store.stats.resident_bytes) == (1, 100)
    del held
    assert store.stats.resident_bytes == 0
