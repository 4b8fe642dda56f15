"""Have a release store an index, a router and a call log, for later releases to open.

    python -m tests.compatibility.store_release PATH/TO/voiceapp /srv/ferry tests/compatibility/RELEASE.zip

The index records where its documents lay, so the second argument is a new folder whose name says nothing
about you. It is deleted afterwards. An archive is made once, and never again by a later release.
"""

import json
import os
import shutil
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from tests.serving import free_port

DOCUMENTS = {
    "travel/ferry.md": """---
date: 2024-03-05
---
# Island ferry

The ferry sails from Quay Street. The crossing takes 40 minutes.

## Fares

| Passenger | Single | Return |
|---|---|---|
| Adult | $4 | $7 |
| Child | $2 | $3 |

## Bicycles

Bicycles travel free on the lower deck.
""",
    "permits/mooring.md": """# Mooring permits

A mooring permit costs $90 a year.

## What to bring

Bring these to the harbour office:

- Proof of address
- Your insurance certificate
- A photograph of the boat

## How to apply

1. Fill in the blue form.
2. Pay at the counter.
3. Fix the sticker to your bow.
""",
    "cafe.html": """<title>Café Zoë</title><h1>Café Zoë</h1><p>The café serves soup until 3 p.m.</p>
<h2>Opening hours</h2><table><tr><th>Day<th>Opens<tr><td>Monday<td>9 a.m.<tr><td>Sunday<td>11 a.m.</table>
<h2>Booking a table</h2><p>To book:</p><ol><li>Choose a day<li>Ring the bell</ol>
""",
    "faq.jsonl": '{"id": "lost", "question": "Where is lost property?", "answer": "In the lighthouse."}\n',
}
FILES = {
    **{f"pages/{name}": text for name, text in DOCUMENTS.items()},
    "words.csv": "word,synonyms,pronunciation\nbicycles,pushbikes,\nQuay,,key\n",
    "boats.gram": "#ABNF 1.0 UTF-8;\nlanguage en-US;\nroot $boat;\npublic $boat = old betty {ferry};\n",
    "transcripts.txt": "".join(f"i am curious about {topic}\n" for topic in ("ferry", "permits", "bicycles")),
    "routes.csv": "text,route\n"
    + "".join(
        f"{opening} {topic},{route}\n"
        for topic, route in [("my bill", "billing"), ("a broken jetty", "repairs"), ("a job", "other")]
        for opening in ("i am calling about", "help me with", "there is", "talk to someone about")
    ),
    "settings.toml": """version = 1
greeting = "Harbour office."
voice = "john"
operator = "+15550100"

[prompts]
{prompts}

[limits]
max_calls = 3
no_input_s = 5
idle_s = 60
call_s = 600
shutdown_s = 30

[routes]
billing = "+15550101"
repairs = "+15550102"
""",
}
# Every prompt is reworded, with each name in braces that it may use.
PROMPTS = r"""
import json, re
from voiceapp.dialog.prompts import Prompts

for name, default in vars(Prompts()).items():
    if isinstance(default, tuple):
        print(name, "=", json.dumps([f"Our {name}. {{question}} {{help}} {{example}}"] * 2))
    elif name != "greeting":
        print(name, "=", json.dumps(" ".join([f"Our {name}.", *re.findall("{.*?}", default)])))
"""
QUESTIONS = ("How much is a mooring permit?", "Who won the chess olympiad?")
TOKEN = "a" * 32


def store(program: Path, archive: Path) -> None:
    prompts = subprocess.check_output([program.with_name("python"), "-c", PROMPTS], text=True).strip()
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text.replace("{prompts}", prompts), encoding="utf-8")
    supplements = ["--words=words.csv", "--rules=boats.gram", "--transcripts=transcripts.txt"]
    subprocess.run([program, "index", "pages", "--out=index", *supplements], check=True)
    subprocess.run([program, "route", "train", "routes.csv", "--out=router"], check=True)
    log_calls(program)
    with ZipFile(archive, "x", ZIP_DEFLATED) as files:
        for pattern in ("index/**/*", "router/**/*", "calls.db", "settings.toml"):
            for path in sorted(filter(Path.is_file, Path().glob(pattern))):
                files.write(path)


def log_calls(program: Path) -> None:
    port = free_port()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def request(route: str, body: object = None, method: str | None = None) -> bytes:
        data, headers = json.dumps(body).encode() if body else None, {"Authorization": f"Bearer {TOKEN}"}
        asked = urllib.request.Request(f"http://127.0.0.1:{port}{route}", data, headers, method=method)
        return opener.open(asked, timeout=60).read()

    def wait_for(route: str, text: str) -> None:
        for _ in range(600):
            with suppress(OSError):
                if text.encode() in request(route):
                    return
            time.sleep(0.5)
        raise TimeoutError(route)

    command = [program, "serve", "index", f"--port={port}", "--call-log=calls.db", "--settings=settings.toml"]
    with subprocess.Popen(command, env=os.environ | {"VOICEAPP_TOKEN": TOKEN}) as server:
        try:
            wait_for("/healthz", "")
            for question in QUESTIONS:
                request("/query", {"text": question})
            wait_for("/admin/log/turns.csv", QUESTIONS[-1])
            request("/admin/log/corrections", {"turns": [2], "text": "lost chess set", "doc": "lost"}, "PUT")
        finally:
            server.terminate()


if __name__ == "__main__":
    program, folder, archive = (Path(argument).absolute() for argument in sys.argv[1:])
    folder.mkdir()
    try:
        os.chdir(folder)
        store(program, archive)
    finally:
        shutil.rmtree(folder)
