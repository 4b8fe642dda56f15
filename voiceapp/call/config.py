"""The operator's settings file."""

import math
import string
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from voiceapp.call.page_settings import PAGE_KEYS, PageSettings, page_settings
from voiceapp.call.targets import NETWORKS, Target
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.script import Emergency
from voiceapp.documents.charset import read_text
from voiceapp.errors import InputError
from voiceapp.text.words import words
from voiceapp.tts.voice import DEFAULT_VOICE
from voiceapp.understanding.examples import built_in_examples

FORMAT_VERSION = 1
_REPROMPT_NAMES = {"question", "help", "example", "topics"}


@dataclass(frozen=True)
class Limits:
    max_calls: int = 20
    no_input_s: float = 7.0  # Of silence, before a reprompt.
    wait_s: float = 30.0  # Of silence, between the reminders to a caller who asked the line to wait.
    idle_s: float = 120.0  # Without a turn, before hanging up.
    call_s: float = 900.0
    shutdown_s: float = 120.0  # That calls get to finish in.


@dataclass(frozen=True)
class Config:
    voice: str = DEFAULT_VOICE
    prompts: Prompts = field(default_factory=Prompts)
    limits: Limits = field(default_factory=Limits)
    operator: str = ""  # Where 0 and "operator" transfer to.
    time_zone: ZoneInfo | None = None  # That "today" is in. None stands for this machine's.
    routes: Mapping[str, str] = field(default_factory=dict)  # Where each route of a router transfers to.
    emergency: Emergency = field(default_factory=Emergency)
    examples: Mapping[str, list[str]] = field(default_factory=dict)  # More ways to say each command.
    page: PageSettings = field(default_factory=PageSettings)

    def today(self) -> date:
        return datetime.now(self.time_zone).date()

    @property
    def targets(self) -> dict[str, str]:
        """Everywhere that a caller can be transferred to, by the setting that names it."""
        emergency = {"the emergency target": self.emergency.target} if self.emergency.enabled else {}
        routes = {f"the route {name}": target for name, target in self.routes.items()}
        return {"operator": self.operator} | emergency | routes


def read_config(path: Path | None) -> Config:
    if path is None:
        return Config()
    try:
        text = read_text(path).replace("\xa0", " ")  # Text pasted from a web page has no-break spaces.
        return _config(tomllib.loads(text), path.parent)
    except OSError as error:
        raise InputError(f"Cannot read the settings file {path}: {error.strerror}. Check the path.") from None
    except (ValueError, InputError) as error:  # TOML's own errors name the line.
        raise InputError(f"{path}: {error}. docs/settings.md lists the settings.") from None


def _config(table: dict[str, Any], folder: Path) -> Config:
    if isinstance(table.get("version"), int) and table["version"] != FORMAT_VERSION:
        raise ValueError(f"version {table['version']} is not one that this voiceapp reads; upgrade it")
    known = {
        "version": 1,
        "greeting": "",
        "voice": "",
        "operator": "",
        "time_zone": "",
        "prompts": {},
        "limits": {},
        "routes": {},
        "emergency": {},
        "examples": {},
        "page": {},
    }
    table = _with_targets(table, "operator")
    _check(table, known)
    prompts = table.get("prompts", {}) | {name: table[name] for name in ("greeting",) if name in table}
    prompts = {name: tuple(value) if isinstance(value, list) else value for name, value in prompts.items()}
    _check(prompts, _defaults(Prompts))
    for name, value in prompts.items():
        _check_prompt(name, value)
    limits, routes = table.get("limits", {}), table.get("routes", {})
    _check(limits, _defaults(Limits))
    _check(table.get("page", {}), PAGE_KEYS)
    routes = _with_targets(routes, *routes)
    _check(routes, dict.fromkeys(routes, ""))
    for name, value in limits.items():
        if not 0 < value < math.inf:
            raise ValueError(f"{name} must be more than 0")
    voice = table.get("voice", Config.voice)
    voice = str(folder / Path(voice).expanduser()) if voice.lower().endswith(".onnx") else voice
    return Config(
        voice,
        Prompts(**prompts),
        Limits(**limits),
        table.get("operator", ""),
        _time_zone(table),
        routes,
        _emergency(table.get("emergency", {})),
        _examples(table.get("examples", {})),
        page=page_settings(table.get("page", {}), folder),
    )


def _with_targets(table: dict[str, Any], *names: str) -> dict[str, Any]:
    """Read those of `names` that give a target for each network."""
    tables = {name: table[name] for name in names if isinstance(table.get(name), dict)}
    for each in tables.values():
        _check(each, dict.fromkeys(("default", *NETWORKS), ""))
    return table | {name: Target.of(each) for name, each in tables.items()}


def _emergency(table: dict[str, Any]) -> Emergency:
    table = _with_targets(table, "target")
    _check(table, _defaults(Emergency))
    if not table.get("number", Emergency.number).strip():
        raise ValueError("the emergency number is empty; give one, or write enabled = false")
    return Emergency(**table)


def _examples(table: dict[str, Any]) -> dict[str, list[str]]:
    _check(table, built_in_examples())
    for name, phrases in table.items():
        if not all(isinstance(phrase, str) and words(phrase) for phrase in phrases):
            raise ValueError(f"each example of {name} must be words in quotes")
    return table


def _time_zone(table: dict[str, Any]) -> ZoneInfo | None:
    if not (name := table.get("time_zone")):
        return None
    if name not in (known := available_timezones()):
        hint = next(iter(get_close_matches(name, known, 1, 0.4)), "America/New_York")
        raise ValueError(f"there is no time zone {name}; write a name such as {hint}")
    return ZoneInfo(name)


def _defaults(kind: type) -> dict[str, Any]:
    return {each.name: each.default for each in fields(kind)}


def _check(table: dict[str, Any], defaults: dict[str, Any]) -> None:
    kinds = {
        str: "text in quotes",
        bool: "true or false",
        list: "a list",
        int: "a whole number",
        float: "a number",
        tuple: "a list",
        dict: "a table",
    }
    for name, value in table.items():
        if name not in defaults:
            hints = "".join(
                f"; write {hint} instead" for hint in get_close_matches(name.lower(), defaults, 1)
            )
            raise ValueError(f"there is no setting {name} here{hints}")
        wanted = type(defaults[name])
        if type(value) is not wanted and (type(value), wanted) not in ((int, float), (Target, str)):
            raise ValueError(f"{name} must be {kinds[wanted]}")


def _check_prompt(name: str, value: str | tuple[Any, ...]) -> None:
    """A mistake here must stop the start, and not some later call."""
    texts = value if isinstance(value, tuple) else (value,)
    allowed = _REPROMPT_NAMES if isinstance(value, tuple) else _names(getattr(Prompts, name))
    if not texts or not all(isinstance(text, str) and text.strip() for text in texts):
        raise ValueError(f"the prompt {name} must be text to say")
    for text in texts:
        if unknown := _names(text) - allowed:
            offered = ", ".join(f"{{{each}}}" for each in sorted(allowed)) or "no name in braces"
            raise ValueError(f"the prompt {name} cannot use {{{unknown.pop()}}}; it takes {offered}")


def _names(template: str) -> set[str]:
    parts = string.Formatter().parse(template)
    return {f"{name}{spec}{conversion or ''}" for _, name, spec, conversion in parts if name is not None}
