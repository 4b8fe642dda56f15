import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from voiceapp.errors import InputError, VoiceAppError
from voiceapp.fixes.file import Conflict, FixFile
from voiceapp.fixes.fix import Fix, Notice, Passage, Transfer
from voiceapp.fixes.speech import respelt, with_notice

HENS = Fix(("Can I keep hens?",), answer="Up to six.")
BY_HAND = """version = 1
# Agreed with the council.
[[fix]]
wordings = ["Can I keep bees?"]
not_covered = true
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "fixes.toml"


def test_any_run_of_changes_reads_back_as_it_was_made(path):
    chance, file, wanted = random.Random(0), FixFile(path), {}

    def text():
        return (
            "".join(chance.choices(['"', "'''", "\\", "\n[[fix]]\n", "é", "#", "{x}", "\0"], k=4)) + " word"
        )

    def draft(number):
        kinds = {
            "answer": text(),
            "not_covered": True,
            "passage": Passage("a.md", text(), chance.choice(["", text()])),
            "transfer": Transfer(text(), chance.choice(["", "+1 555 0100"])),
        }
        wordings = tuple(f"{text()} {number}" for _ in range(chance.randint(1, 3)))
        return Fix(wordings, **dict([chance.choice([*kinds.items()])]))

    for number in range(80):
        old, action = chance.choice([*wanted.values(), None]), chance.random()
        if action < 0.15:
            file.set_notice(
                chance.choice([None, Notice(text(), datetime(2030, 1, 1))]), file.current().notice
            )
        elif action < 0.3:
            file.respell(chance.choice(["St. Ives", "Alder"]), chance.choice([None, text()]))
        elif not old or action < 0.55:
            added = file.add(draft(number))
            wanted[added.id] = added
        elif action < 0.85:
            wanted[old.id] = replace(draft(number), id=old.id)
            assert file.edit(wanted[old.id], old.revision) == old
        else:
            assert file.remove(old.id, old.revision) == wanted.pop(old.id)
        assert FixFile(path).current().fixes == tuple(wanted.values())


def test_editors_at_once_lose_nothing(path):
    with ThreadPoolExecutor(4) as pool:
        added = set(pool.map(lambda n: FixFile(path).add(Fix((f"question {n}",), answer="Yes.")), range(12)))
    assert set(FixFile(path).current().fixes) == added


def test_a_change_to_what_someone_else_changed_is_refused(path):
    first, second = FixFile(path), FixFile(path)
    fix = first.add(HENS)
    second.edit(theirs := replace(fix, answer="Up to four."), fix.revision)
    second.set_notice(Notice("Closed."), None)
    for change in (
        lambda: first.edit(replace(fix, answer="None."), fix.revision),
        lambda: first.remove(fix.id, fix.revision),
        lambda: first.set_notice(Notice("Open."), None),
    ):
        with pytest.raises(Conflict):
            change()
    first.add(first.remove(fix.id, theirs.revision))
    assert first.current().fixes == (theirs,)


def test_a_question_has_one_fix(path):
    (file := FixFile(path)).add(HENS)
    with pytest.raises(InputError, match="Two fixes"):
        file.add(Fix(("can i keep hens",), not_covered=True))
    assert len(FixFile(path).current().fixes) == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_written_by_hand_keeps_its_comments(path, encoding):
    path.write_text(BY_HAND, encoding=encoding, newline="\r\n")
    (bees,) = (file := FixFile(path)).current().fixes
    file.add(HENS)
    file.edit(replace(bees, wordings=("Are hives allowed?",)), bees.revision)
    assert "# Agreed with the council." in path.read_text(encoding="utf-8")
    assert [each.question for each in file.current().fixes] == ["Are hives allowed?", HENS.question]


def test_a_list_of_fixes_on_one_line_can_be_changed(path):
    path.write_text('version = 1\nfix = [{wordings = ["bees"], answer = "No."}]\n')
    (bees,) = (file := FixFile(path)).current().fixes
    file.add(Fix(("tax",), transfer=Transfer("billing")))
    file.edit(Fix(("bees",), Passage("a.md", "No."), id=bees.id), bees.revision)
    assert [each.kind for each in FixFile(path).current().fixes] == ["passage", "transfer"]


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (BY_HAND + "answer = oops", "line 6"),
        (BY_HAND + 'answer = "Yes."', "Fix 1: A fix needs exactly one"),
        (BY_HAND.replace("wordings", "wording"), "cannot have wording"),
        (BY_HAND.replace("version = 1", "version = 2"), "Upgrade voiceapp"),
        (BY_HAND + '[notice]\ntext = "Shut."\nuntil = "Friday"', "date and time"),
    ],
)
def test_a_broken_edit_is_reported_once_and_the_last_good_fixes_stay(path, caplog, broken, message):
    good = (file := FixFile(path)).add(HENS)
    path.write_text(broken)
    assert file.current(fresh=True).fixes == file.current(fresh=True).fixes == (good,)
    assert message in file.problem
    assert caplog.messages == [file.problem]
    with pytest.raises(InputError, match=message):
        file.respell("a", "b")
    assert path.read_text() == broken
    path.write_text(BY_HAND)
    assert (file.current(fresh=True).fixes[0].not_covered, file.problem) == (True, "")


def test_a_place_that_cannot_be_written_is_named(path):
    file = FixFile(path / "fixes.toml")
    path.write_text("")
    with pytest.raises(VoiceAppError, match="Cannot save the fixes in"):
        file.add(HENS)


def test_a_notice_ends_by_the_clock_of_the_settings():
    notice, tokyo = Notice("Closed.", datetime(2030, 1, 1, 18)), ZoneInfo("Asia/Tokyo")
    assert notice.holds_at(datetime(2030, 1, 1, 17, 59, tzinfo=tokyo))
    assert not notice.holds_at(datetime(2030, 1, 1, 18, 1, tzinfo=tokyo))
    assert with_notice("Town hall. Ask away.", "We are shut") == "Town hall. Ask away. We are shut."


def test_whole_words_are_respelt_once_and_addresses_never():
    said = respelt(
        "ALDER Bay, Alder's alders, O’Hea, alder.org, a@alder.org. Alder.",
        {"Alder": "awl\\1 Alder", "alder bay": "the bay", "O'Hea": "oh hay"},
    )
    assert said == "the bay, awl\\1 Alder's alders, oh hay, alder.org, a@alder.org. awl\\1 Alder."
