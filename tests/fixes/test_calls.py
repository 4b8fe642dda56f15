import json
import shutil
from copy import copy
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from tests.dialog.calls import call
from tests.sounds import speech
from voiceapp import Service, build_index
from voiceapp.audio.endpointer import find_speech
from voiceapp.call.speaker import Speaker
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.fix import Fix, Notice, Transfer
from voiceapp.fixes.passages import passages_of
from voiceapp.fixes.place import default_path
from voiceapp.index.cache import open_index

HENS = Fix(("Can I keep chickens in my yard?",), answer="You may keep six hens. Ask on 555-0177.")


@pytest.fixture
def line(agent, tmp_path):
    line = copy(agent)
    line.fixes = FixFile(tmp_path / "fixes.toml")
    return line


def reply(agent, *texts):
    return call(agent, *texts)[1][-1]


def test_a_written_answer_serves_other_wordings_and_the_rest_of_the_call(line):
    fix = line.fixes.add(HENS)
    asked = ("am I allowed to have chickens at home", "what was that number", "next", "library hours")
    answer, number, following, library = call(line, *asked)[1]
    assert (answer.to_json()["fix"], answer.results[0].id) == (fix.id, f"fix:{fix.id}")
    assert answer.say.startswith(HENS.answer)
    assert "555-0177" in number.say
    assert following.say.startswith("That's all")
    assert (library.status, library.fix) == ("answer", "")
    line.fixes.remove(fix.id, fix.revision)
    assert "hens" not in reply(line, HENS.question).say


def test_a_fix_does_not_answer_the_same_question_about_another_thing(line):
    fix = line.fixes.add(Fix(("Can I keep bees in my garden?",), answer="Yes, two hives."))
    assert reply(line, "Can I keep chickens in my garden?").fix == ""
    assert reply(line, "Can I keep bees in my backyard?").fix == fix.id


def test_a_fix_can_refuse_a_question_or_put_it_through(line):
    line.fixes.add(Fix(("How much is a dog license?",), not_covered=True))
    line.fixes.add(Fix(("My tax bill is wrong",), transfer=Transfer("the tax office", "200")))
    nobody = line.fixes.add(Fix(("I want to complain",), transfer=Transfer("a clerk")))
    assert reply(line, "what does a dog license cost").status == "no_match"
    offer, transfer = call(line, "there is a mistake in my tax bill", "yes")[1]
    assert (offer.say, transfer.target) == ("Shall I put you through to the tax office?", "200")
    assert reply(line, "My tax bill is wrong", "no").status != "transfer"
    assert list(line.flaws()) == [nobody.id]


def test_danger_goes_before_a_fix_and_a_fix_before_small_talk(line):
    line.fixes.add(Fix(("My house is on fire", "Who am I talking to?"), answer="This is Ada."))
    assert "911" in reply(line, "My house is on fire").say
    assert reply(line, "who am I talking to").say.startswith("This is Ada.")


@pytest.mark.parametrize(
    ("fixed", "other"),
    [
        ("When does route 42 run?", "When does route 17 run?"),
        ("Is the library open on Sunday?", "Is the library open on Saturday?"),
    ],
)
def test_another_number_or_day_is_another_question(line, fixed, other):
    line.fixes.add(Fix((fixed,), answer="Not this month."))
    assert reply(line, fixed).fix
    assert not reply(line, other).fix


def test_a_preview_names_what_would_be_taken_over_and_saves_nothing(line):
    (taken,) = line.preview(HENS, ["may I keep chickens", "How much is a dog license?", "goodbye"])
    assert (taken.question, taken.before.fix) == ("may I keep chickens", "")
    assert taken.after.say.startswith(HENS.answer)
    assert not line.fixes.path.exists()


def test_a_name_that_only_a_fix_has_is_heard(line):
    line.fixes.add(Fix(("When is the Brindlewick festival?",), answer="In May."))
    turn = line.hear(line.greet()[0], find_speech(speech("What day is the Brindlewick festival?")))[1]
    assert "brindlewick" in turn.nbest[0].text.lower()
    assert turn.say.startswith("In May.")


def test_the_notice_is_said_until_its_time(line):
    notice = Notice("The pool is closed", datetime.now() + timedelta(hours=1))
    line.fixes.set_notice(notice, None)
    assert line.greet()[1].say == "Hello. The pool is closed. What would you like to know?"
    line.fixes.set_notice(replace(notice, until=datetime.now()), notice)
    assert "pool" not in line.greet()[1].say


def test_a_respelling_reaches_the_voice_even_in_a_kept_prompt(line):
    said = []

    class Voice:
        def synthesize(self, text, speed):
            said.append(text)
            return speech("Hello.")

    speaker = Speaker(Voice(), ["Alder Bay."], line.fixes)
    speaker.warm_up("Alder Bay.")
    line.fixes.respell("alder", "awlder")
    speaker.warm_up("Alder Bay.")
    assert said == ["Alder Bay.", "awlder Bay."]


def test_a_passage_is_followed_through_rebuilds_until_it_changes(tmp_path, caplog):
    documents, index, question = tmp_path / "faq.jsonl", tmp_path / "index", "Where does the old sofa go?"

    def rebuilt(**entries):
        rows = ({"id": name, "title": name, "text": text} for name, text in entries.items())
        documents.write_text("\n".join(map(json.dumps, rows)))
        shutil.rmtree(index, ignore_errors=True)
        build_index(documents, out=index)
        return Service(index).conversation().ask(question)

    assert not rebuilt(depot="The depot is on Mill Road.").fix
    FixFile(default_path(index)).add(Fix((question,), passages_of(open_index(index), "depot")[0]))
    assert rebuilt(bus="A ride is $2.", depot="The depot is on Mill Road.").say.startswith("The depot is on")
    assert not rebuilt(depot="The depot has closed.").fix
    assert "The passage has changed in depot" in caplog.text


def test_fixes_among_the_documents_are_no_document(tmp_path, caplog):
    (tmp_path / "bus.txt").write_text("A ride on the bus costs $2.")
    FixFile(default_path(tmp_path)).add(HENS)
    assert Service(tmp_path).conversation().ask(HENS.question).fix
    assert (len(open_index(tmp_path)), "voiceapp-fixes" in caplog.text) == (1, False)
