"""What a release stored still opens, whole, with its sources gone. `store_release.py` made the archives."""

import csv
import io
import json
import re
import tomllib
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.commands import voiceapp
from tests.compatibility.store_release import QUESTIONS, TOKEN
from tests.serving import serving
from voiceapp import Service
from voiceapp.call.config import read_config
from voiceapp.index.cache import open_index

ARCHIVES = sorted(Path(__file__).parent.glob("*.zip"))
# Each heading, and some words of every paragraph, list item and table row under it.
CONTENT = {
    "cafe.html": "Café Zoë|soup until 3|Opening hours|Monday|9 a.m.|Sunday|11 a.m.|Booking a table|To book"
    "|Choose a day|Ring the bell",
    "lost": "Where is lost property?|In the lighthouse",
    "permits/mooring.md": "Mooring permits|$90 a year|What to bring|Bring these|Proof of address"
    "|insurance certificate|photograph|How to apply|blue form|Pay at the counter|Fix the sticker",
    "travel/ferry.md": "Island ferry|Quay|40 minutes|Fares|Adult|$4|$7|Child|$2|$3|Bicycles|lower deck",
}


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda archive: archive.stem)
def stored(request, tmp_path_factory):
    """A copy, since opening may migrate it."""
    folder = tmp_path_factory.mktemp("stored")
    with ZipFile(request.param) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def service(stored):
    return Service(stored / "index", settings=stored / "settings.toml", router=stored / "router")


def test_the_first_release_is_among_the_archives():
    assert "5bee234" in [archive.stem for archive in ARCHIVES]


def test_the_index_keeps_all_its_text_in_order(stored):
    texts = open_index(stored / "index").texts
    assert texts.ids.all() == list(CONTENT)
    for number, content in enumerate(CONTENT.values()):
        passages = [[texts.headings[each], *texts.sentences_of(each)] for each in texts.passages_of(number)]
        whole = " ".join([texts.titles[number], *(text for passage in passages for text in passage)])
        assert re.search(".*".join(map(re.escape, content.split("|"))), whole), whole


def test_the_index_keeps_its_dates_folders_word_list_and_carrier_phrases(stored):
    index = open_index(stored / "index")
    assert date.fromordinal(index.texts.days[-1]) == date(2024, 3, 5)
    assert index.folders.names.all() == ["", "permits", "travel"]
    words = index.additions.word_list()
    assert (words.explained("pushbikes"), words.pronounced("Quay")) == ("pushbikes bicycles", "key")
    assert "i am curious about" in index.grammars.carriers.all()


@pytest.mark.parametrize(
    ("question", "document", "words"),
    [
        ("How long does the crossing take?", "travel/ferry.md", "40 minutes"),
        ("How much is a return fare for a child?", "travel/ferry.md", "$3"),
        ("What do I bring for a mooring permit?", "permits/mooring.md", "photograph of the boat"),
        ("How do I apply for a mooring permit?", "permits/mooring.md", "blue form"),
        ("When does the cafe open on Sunday?", "cafe.html", "11 a.m."),
        ("Where is lost property?", "lost", "lighthouse"),
    ],
)
def test_the_index_answers(service, question, document, words):
    turn = service.conversation().ask(question)
    assert (turn.status, turn.results[0].id) == ("answer", document)
    assert words in turn.say


def test_the_index_keeps_its_phrase_rules(service):
    (phrase,) = service.conversation().ask("old betty").phrases
    assert (phrase.rule, phrase.value) == ("boat", "ferry")


def test_the_router_routes_and_rejects(stored):
    requests = ("help me with my bill", "there is a broken jetty", "i am calling about a job")
    bill, jetty, job = voiceapp("route", "classify", stored / "router", *requests, "--json").turns
    assert [each["status"] for each in (bill, jetty, job)] == ["route", "route", "reject"]
    assert [each["routes"][0]["route"] for each in (bill, jetty)] == ["billing", "repairs"]
    assert bill["fragments"][0]["route"] == "billing"


def test_every_setting_is_still_read(stored, service):
    path = stored / "settings.toml"
    written, config = tomllib.loads(path.read_text(encoding="utf-8")), read_config(path)
    for name, prompt in written["prompts"].items():
        assert getattr(config.prompts, name) == (prompt if isinstance(prompt, str) else tuple(prompt))
    assert {name: getattr(config.limits, name) for name in written["limits"]} == written["limits"]
    assert (config.voice, config.routes) == (written["voice"], written["routes"])
    conversation = service.conversation()
    assert conversation.greeting.say == "Harbour office."
    turn = conversation.ask("operator")
    assert (turn.say, turn.target) == ("Our transfer.", "+15550100")


def test_the_call_log_keeps_its_calls_and_corrections(stored):
    options = ("--call-log", stored / "calls.db", "--retention-days=36500")
    with serving(stored / "index", *options, env={"VOICEAPP_TOKEN": TOKEN}) as server:
        calls = json.loads(server.get("/admin/log/calls?since=0"))["calls"]
        exported = list(csv.reader(io.StringIO(server.get("/admin/log/turns.csv"))))
    assert [(call["channel"], call["reason"]) for call in calls] == [("query", "hung_up")] * 2
    (missed,), (answered,) = (call["turns"] for call in calls)
    assert (answered["heard"], missed["heard"]) == QUESTIONS
    assert (answered["outcome"], answered["doc"]) == ("answered", "permits/mooring.md")
    assert answered["reply"].startswith("A mooring permit costs $90")
    assert (missed["outcome"], missed["corrected_text"]) == ("no_match", "lost chess set")
    assert missed["corrected_doc"] == "lost"
    assert len(exported) == 3
