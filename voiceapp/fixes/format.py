"""The fixes file's TOML, which docs/fixes.md describes."""

import hashlib
import tomllib
from dataclasses import asdict, replace
from datetime import date, datetime, time
from typing import Any

from voiceapp.errors import InputError
from voiceapp.fixes.fix import Contents, Fix, Notice, Passage, Transfer, sayable, wording_key

VERSION = 1
EMPTY = f"# The operator's fixes. voiceapp's docs/fixes.md describes this file.\nversion = {VERSION}\n"

_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
    date: "a date and time without quotes, such as 2030-01-31T18:00:00",
}


def parse(text: str) -> Contents:
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:  # TOML's own errors name the line.
        raise InputError(f"{error}.") from None
    if (version := table.get("version")) != VERSION:
        if isinstance(version, int) and version > VERSION:
            raise InputError(f"It has format {version}, from a newer voiceapp. Upgrade voiceapp.")
        raise InputError(f"It must start with the line: version = {VERSION}")
    _check(table, "The file", version=int, notice=dict, respellings=dict, fix=list)
    fixes = []
    for number, each in enumerate(table.get("fix", []), 1):
        try:
            fixes.append(read_fix(each))
        except InputError as error:
            raise InputError(f"Fix {number}: {error}") from None
    _check_apart(fixes)
    respellings = table.get("respellings", {})
    _check(respellings, "[respellings]", **dict.fromkeys(respellings, str))
    return Contents(
        tuple(fixes),
        _notice(table["notice"]) if "notice" in table else None,
        {sayable(word, "A word"): sayable(said, "A respelling") for word, said in respellings.items()},
    )


def fix_table(fix: Fix) -> dict[str, Any]:
    value = getattr(fix, fix.kind)
    if isinstance(value, Passage | Transfer):
        value = {name: text for name, text in asdict(value).items() if text}
    return {"id": fix.id, "wordings": list(fix.wordings), str(fix.kind): value}


def read_fix(table: Any) -> Fix:
    _check(table, "A fix", id=str, wordings=list, passage=dict, answer=str, not_covered=bool, transfer=dict)
    wordings, passage, transfer = table.get("wordings", []), table.get("passage"), table.get("transfer")
    if not all(isinstance(each, str) for each in wordings):
        raise InputError("Each wording must be text in quotes.")
    if passage is not None:
        _check(passage, "A passage", "document", "text", document=str, text=str, heading=str)
    if transfer is not None:
        _check(transfer, "A transfer", "name", name=str, target=str)
    fix = Fix(
        tuple(wordings),
        Passage(**passage) if passage else None,
        table.get("answer", ""),
        table.get("not_covered", False),
        Transfer(**transfer) if transfer else None,
        table.get("id", ""),
    )
    # Every worker must give a hand-written fix the same id.
    return fix if fix.id else replace(fix, id=hashlib.sha256(fix.question.encode()).hexdigest()[:8])


def _notice(table: dict[str, Any]) -> Notice:
    _check(table, "The notice", "text", text=str, until=date)
    until = table.get("until")
    if until and not isinstance(until, datetime):
        until = datetime.combine(until, time(23, 59, 59))
    return Notice(table["text"], until)


def _check_apart(fixes: list[Fix]) -> None:
    owners: dict[str, Fix] = {}
    ids = set()
    for fix in fixes:
        for wording in fix.wordings:
            if owners.setdefault(wording_key(wording), fix) is not fix:
                raise InputError(f'Two fixes cannot both have the question "{wording}". Keep it in one.')
        if fix.id in ids:
            raise InputError(f"Two fixes cannot both have the id {fix.id}. Change one.")
        ids.add(fix.id)


def _check(table: Any, what: str, /, *needed: str, **kinds: type) -> None:
    if not isinstance(table, dict):
        raise InputError(f"{what} must be a table.")
    for name, value in table.items():
        if name not in kinds:
            raise InputError(f"{what} cannot have {name}. It takes {', '.join(kinds)}.")
        if not isinstance(value, kinds[name]):
            raise InputError(f"{what} needs {name} to be {_NAMES[kinds[name]]}.")
    if missing := [name for name in needed if name not in table]:
        raise InputError(f"{what} needs {missing[0]}.")
