"""Step through deploy/extensions.conf with a stand-in for Asterisk. It knows only what that file uses."""

import re
from pathlib import Path
from uuid import uuid4

import aiohttp

from tests.phones import Asterisk, until

_TEXT = (Path(__file__).parent.parent / "deploy/extensions.conf").read_text()
_STEPS = re.findall(r"^(?:exten => s,1| same => n)(?:\((\w+)\))?,(\w+)\((.*)\)$", _TEXT, re.M)


class Dialplan:
    """`act(phone)` is what the caller does each time they reach the server. Each Dial ends in `outcome`."""

    def __init__(self, server, act, outcome="BUSY", **settings):
        self.server, self.act, self.outcome = server, act, outcome
        self.settings = {"VA_HOST": "127.0.0.1", "VA_HTTP_PORT": str(server.ports["http"])} | settings
        self.variables, self.phones, self.done = {}, [], []

    async def run(self):
        """Return what was dialled and played, in order."""
        place, labels = 0, [label for label, *_ in _STEPS]
        while _STEPS[place][1] != "Hangup":
            _, application, data = _STEPS[place]
            label = await self._execute(application, await self._expand(data))
            place = labels.index(label) if label else place + 1
        return self.done

    async def _execute(self, application, data):
        match application, re.fullmatch(r"(\w+)\((.*)\)", data):
            case "Set", _:
                name, _, value = data.partition("=")
                self.variables[name] = self.settings.get(name, value)
            case "GotoIf", _:
                left, sign, right, *labels = re.fullmatch(
                    r'\$\["([^"]*)" (!?=) "([^"]*)"\]\?(\w+):?(\w*)', data
                ).groups()
                return labels[(left == right) != (sign == "=")]
            case "TryExec", inner if inner[1] == "AudioSocket":
                await self._talk(inner[2].partition(",")[0])
            case "TryExec", inner if inner[1] == "Dial":
                self.done.append(inner[2].partition(",")[0])
                self.variables["DIALSTATUS"] = self.outcome
            case "Playback" | "Congestion", _:
                self.done.append(application)
            case _:
                assert application in ("Answer", "Log")
        return None

    async def _talk(self, uuid):
        try:
            async with Asterisk(self.server, uuid=uuid) as phone:
                self.phones.append(phone)
                await self.act(phone)
                await until(lambda: phone.ended)
        except ConnectionError:
            pass

    async def _expand(self, text):
        while innermost := re.search(r"\$\{([^{}]*)\}", text):
            text = text.replace(innermost[0], await self._value(innermost[1]))
        return text

    async def _value(self, name):
        if name == "UUID()":
            return str(uuid4())
        if name.startswith("CURL("):
            try:
                async with aiohttp.ClientSession() as http, http.get(name[5:-1]) as reply:
                    return await reply.text()
            except aiohttp.ClientError:
                return ""
        name, *span = name.split(":")
        value = self.variables.get(name, "")[int(span[0]) if span else 0 :]
        return value[: int(span[1])] if span[1:] else value
