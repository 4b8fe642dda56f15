"""A program written against docs/api.md of release 5bee234. If it fails, mend voiceapp and not the program.

It runs in a folder that holds three recordings: question.wav, order.wav and silence.wav.
"""

import json
import logging
from concurrent.futures import ThreadPoolExecutor
from logging.handlers import BufferingHandler
from pathlib import Path

from voiceapp import (
    Conversation,
    Grammars,
    InputError,
    Match,
    Recognizer,
    Service,
    Turn,
    VoiceAppError,
    build_index,
)

HEADER = "#ABNF 1.0 UTF-8;\nlanguage en-US;\nroot $main;\n"
OPTIONS = {
    "profile": "default",
    "engine": "whisper",
    "vosk_model": None,
    "grammar_memory_mb": 8,
    "allowed_hosts": ["grammars.example.org"],
}
FILES = {
    "pages/ferry.md": "# Island ferry\n\nThe ferry sails at noon. A ticket costs $4.",
    "pages/north.md": "# North pier\n\nThe north pier is open all day.",
    "pages/south.md": "# South pier\n\nThe south pier is open all night.",
    "pages/empty.txt": "",
    "bakery.txt": "Bakery\n\nThe bakery sells rye bread.",
    "said.txt": "tell me about the ferry\n",
    "words.csv": "word,synonyms\nferry,steamer\n",
    "boats.gram": HEADER + "$main = old betty {ferry};",
    "drinks.gram": HEADER + "$main = coffee | tea;",
    "settings.toml": 'greeting = "Ahoy."\noperator = "+15550100"\n'
    '[routes]\nbilling = "101"\nrepairs = "102"\n',
    "routes.csv": "text,route\nmy bill is wrong,billing\na mistake on my bill,billing\n"
    "fix a pothole,repairs\nfix the road,repairs\n",
}


def has_fields(value, written, *names):
    """Each field is both an attribute and a key of the JSON."""
    return all(getattr(value, name) == written[name] for name in names)


def refuses(action):
    try:
        action()
    except InputError as error:
        return isinstance(error, VoiceAppError)
    return False


def index_documents():
    logging.getLogger("voiceapp").addHandler(log := BufferingHandler(1000))
    build_index(
        "pages",
        Path("bakery.txt"),
        out="index",
        transcripts="said.txt",
        rules=["boats.gram"],
        words="words.csv",
    )
    assert any("empty.txt" in record.getMessage() for record in log.buffer)
    assert refuses(lambda: build_index("nowhere", out="other"))


def ask_a_question(service):
    conversation = service.conversation()
    assert isinstance(conversation, Conversation)
    assert isinstance(conversation.greeting, Turn) and conversation.greeting.say == "Ahoy."
    turn = conversation.ask(text="When does the steamer sail?")
    written = json.loads(json.dumps(turn.to_json()))
    assert (turn.status, turn.results[0].id, turn.results[0].title) == ("answer", "ferry.md", "Island ferry")
    assert "noon" in turn.say and "noon" in turn.results[0].passage and 0.5 < turn.results[0].score <= 1
    assert has_fields(turn, written, "status", "say")
    assert has_fields(turn.nbest[0], written["nbest"][0], "text", "confidence")
    assert has_fields(turn.results[0], written["results"][0], "id", "title", "score", "passage")
    assert list(turn.terms) == written["terms"] != []
    assert "target" not in written
    assert "$4" in conversation.ask("How much is it?").say
    farewell = conversation.ask("goodbye")
    assert farewell.status == "goodbye" and conversation.ask("Where is the bakery?").say == farewell.say


def choose_and_transfer(service):
    conversation = service.conversation()
    offer = conversation.ask("Tell me about the pier")
    assert offer.status == "clarify" and {option.id for option in offer.options} == {"north.md", "south.md"}
    assert has_fields(offer.options[0], offer.to_json()["options"][0], "text", "id")
    assert conversation.ask("the second one").results[0].id == offer.options[1].id
    transfer = conversation.ask("operator")
    assert (transfer.status, transfer.target) == ("transfer", "+15550100")
    assert has_fields(transfer, transfer.to_json(), "target")
    assert conversation.ask("hello").status == "transfer"


def hear_recordings(service):
    conversation = service.conversation()
    assert conversation.hear("silence.wav").status == "no_speech"
    assert conversation.hear(Path("question.wav")).results[0].id == "ferry.md"
    assert refuses(lambda: conversation.hear("missing.wav"))


def spot_phrases(service):
    turn = service.conversation().ask("When does old betty sail?")
    assert turn.phrases[0].value == "ferry"
    assert has_fields(turn.phrases[0], turn.to_json()["phrases"][0], "rule", "text", "value")
    service.grammars.add("loaves", text=HEADER + "$main = black loaf {rye};")
    conversation = service.conversation()
    conversation.grammars.replace("loaves", text=HEADER + "$main = black loaf {pumpernickel};")
    assert conversation.ask("black loaf").phrases[0].value == "pumpernickel"
    assert service.conversation().ask("black loaf").phrases[0].value == "rye"


def share_between_threads(service):
    with ThreadPoolExecutor(2) as pool:
        turns = pool.map(lambda text: service.conversation().ask(text), ["rye bread", "island ferry"])
    assert [turn.results[0].id for turn in turns] == ["bakery.txt", "ferry.md"]


def recognize_under_grammars():
    recognizer = Recognizer(**OPTIONS)
    shared = recognizer.grammars
    assert isinstance(shared, Grammars)
    shared.add("drinks", "drinks.gram")
    shared.add(name="order", text=HEADER + "$main = one $<subgrammar:drinks> please;")
    shared.select("order")
    assert (list(shared.names), list(shared.selected)) == (["drinks", "order"], ["order"])
    call = shared.for_call()
    call.replace("drinks", text=HEADER + "$main = orange juice {OJ};")
    assert refuses(lambda: call.replace("drinks", text="no grammar"))

    assert recognizer.parse("one tea please").status == "match"
    assert recognizer.parse(text="one orange juice please").status == "no_match"
    assert recognizer.parse("one orange juice please", grammars=call).phrases[1].value == "OJ"
    assert recognizer.recognize("silence.wav").status == "no_speech"
    match = recognizer.recognize("order.wav", grammars=call)
    written = json.loads(json.dumps(match.to_json()))
    assert isinstance(match, Match) and (match.status, match.phrases[1].value) == ("match", "OJ")
    assert has_fields(match, written, "status")
    assert has_fields(match.nbest[0], written["nbest"][0], "text", "confidence")
    assert has_fields(match.phrases[1], written["phrases"][1], "rule", "text", "value")

    assert shared.stats.expansions > 0 and shared.stats.resident_bytes > 0 and shared.stats.evictions == 0
    shared.remove("drinks")
    assert recognizer.parse("one tea please").status == "no_match"


for name, text in FILES.items():
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
index_documents()
service = Service("index", settings="settings.toml", router="routes.csv", binding="open", **OPTIONS)
for use in (ask_a_question, choose_and_transfer, hear_recordings, spot_phrases, share_between_threads):
    use(service)
recognize_under_grammars()
print("All of it works.")
