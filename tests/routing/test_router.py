import json
import shutil
import subprocess
import sys

import pytest

from tests.commands import voiceapp
from voiceapp.call.config import read_config
from voiceapp.documents.sources import find_files
from voiceapp.errors import InputError
from voiceapp.models.text import SentenceEncoder
from voiceapp.routing.examples import read_examples
from voiceapp.routing.router import Router
from voiceapp.routing.train import open_router, train_router
from voiceapp.settings import bundled

SERVICE = bundled("sample") / ".service"
REQUESTS = {
    "Um, I've been overcharged on my bill.": "billing",
    "I'd like an inspector to come and look at my roof": "inspections",
    "there's a loose dog in my yard": "animal_control",
    "somebody needs to fix a big hole in our street": "road_repairs",
}
OFF_TOPIC = ["who won the football game", "play some jazz", "what is the capital of Peru", "", "?!"]
TINY = (
    "text,route\nmy bill is wrong,billing\nabout my bill,Billing\na stray dog,animals\na lost cat,animals\n"
)


@pytest.fixture(scope="module")
def encoder():
    return SentenceEncoder()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("router")
    voiceapp("route", "train", SERVICE / "routes.csv", "--out", folder)
    return folder


@pytest.fixture(scope="module")
def router(folder, encoder):
    return Router.load(folder, encoder)


@pytest.mark.parametrize(("text", "route"), REQUESTS.items())
def test_a_request_in_new_words_finds_its_route(router, text, route):
    routing = router.classify(text)
    assert (routing.status, routing.routes[0].route) == ("route", route)


@pytest.mark.parametrize(
    "text",
    [*OFF_TOPIC, "when does the pool open", "where do I pay my water bill", "do I need a fence permit"],
)
def test_questions_and_chatter_are_rejected_but_still_ranked(router, text):
    routing = router.classify(text)
    scores = [each.score for each in routing.routes]
    assert routing.status == "reject"
    assert scores == sorted(scores, reverse=True)
    assert sum(scores) == pytest.approx(1)


def test_ten_examples_a_route_reject_without_other_examples(tmp_path, encoder):
    examples = read_examples(SERVICE / "routes.csv")
    rows = [[each for each in examples if each.route == route][:10] for route in REQUESTS.values()]
    (csv := tmp_path / "few.tsv").write_text("\n".join(map("\t".join, sum(rows, [("text", "route")]))))
    router = train_router(csv, tmp_path / "router", encoder=encoder)
    for text, route in REQUESTS.items():
        assert (router.classify(text).status, router.classify(text).routes[0].route) == ("route", route)
    assert {router.classify(text).status for text in OFF_TOPIC} == {"reject"}


def test_a_csv_is_trained_once_and_again_when_it_changes(tmp_path, encoder, caplog):
    caplog.set_level("INFO", "voiceapp")
    (csv := tmp_path / "routes.csv").write_text(TINY)
    assert open_router(csv, encoder).routes == ("animals", "billing")
    assert open_router(csv, encoder).classify("my bill").routes[0].route == "billing"
    assert caplog.text.count("Training a router") == 1
    csv.write_text(TINY + "a pothole,roads\na broken curb,roads\ntell me a joke,Other\n")
    assert open_router(csv, encoder).routes == ("animals", "billing", "roads")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        ("text,route\n", "it has no examples"),
        ("text\nmy bill\n", "no column 'route'"),
        ("text,route\nmy bill,billing\na refund,billing\na joke,other\n", "a single route, 'billing'"),
        (TINY + "a refund,biling\n", "'biling' has only one example"),
    ],
)
def test_examples_that_cannot_train_a_router_name_the_cause(tmp_path, content, cause):
    (csv := tmp_path / "routes.csv").write_text(content)
    with pytest.raises(InputError, match=rf"routes\.csv.*{cause}"):
        train_router(csv, tmp_path / "router")
    assert not (tmp_path / "router").exists()


def test_an_unlabelled_row_is_left_out_with_a_warning(tmp_path, caplog):
    (csv := tmp_path / "routes.csv").write_text(TINY + "hello,\n")
    assert len(read_examples(csv)) == 4
    assert "line 6 has no route" in caplog.text


def test_a_missing_damaged_or_newer_router_says_so(folder, tmp_path):
    with pytest.raises(InputError, match="There is no router"):
        open_router(tmp_path)
    copy = shutil.copytree(folder, tmp_path / "router")
    next(copy.glob("*/calibration.npy")).write_bytes(b"")
    with pytest.raises(InputError, match=r"damaged.*voiceapp route train"):
        open_router(copy)
    (copy / "voiceapp-router.json").write_text(json.dumps({"version": 99}))
    with pytest.raises(InputError, match="newer voiceapp"):
        open_router(copy)


def test_classifying_does_not_import_the_training_libraries(folder):
    program = (
        "import sys, pathlib; from voiceapp.routing.train import open_router;"
        "open_router(pathlib.Path(sys.argv[1])).classify('my bill');"
        "assert not {'sklearn', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program, folder], check=True)


def test_the_command_prints_one_routing_for_each_line(folder):
    bill, blank = voiceapp("route", "classify", folder, "-", "--json", stdin="My bill is wrong\n\n").turns
    assert (bill["status"], bill["routes"][0]["route"], blank["status"]) == ("route", "billing", "reject")
    assert (bill["input"], blank["input"]) == ("My bill is wrong", "")
    assert ("my bill", "billing") in [(each["text"], each["route"]) for each in bill["fragments"]]


def test_the_command_lists_the_phrases_of_each_fragment(folder):
    assert "to schedule | to book" in voiceapp("route", "fragments", folder).stdout


def test_the_sample_service_has_a_target_for_each_route_and_is_not_indexed(router):
    assert set(read_config(SERVICE / "settings.toml").routes) == set(router.routes)
    assert not [file for file in find_files([SERVICE.parent]) if SERVICE in file.parents]
