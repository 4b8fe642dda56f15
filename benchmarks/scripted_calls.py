"""The share of scripted calls that end in the right reply, when synthesized voices make them on AudioSocket.

The server runs in this process, since the replies' words cannot be read off the line.
"""

import asyncio
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import cycle
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.calls import Caller
from benchmarks.report import Row, parser, publish, read_lines
from voiceapp.audio.pcm import encode_pcm16
from voiceapp.call.agent import Agent
from voiceapp.call.loop import Exchange
from voiceapp.call.speaker import Speaker
from voiceapp.call.switchboard import Switchboard
from voiceapp.call.turn import Turn
from voiceapp.index.cache import open_index
from voiceapp.transports.asterisk import AudioSocketChannel
from voiceapp.transports.phone_line import RATE_HZ
from voiceapp.tts.voice import open_voice

_VOICES = ("john", "piper")
_OPENING_BYTES = 19  # The message with the call's UUID.
_MOST_TIMES = 2  # One day's opening and closing.


class _Line(AudioSocketChannel):
    """Tells when a prompt is over, which a caller would know from its words."""

    is_callers_turn = False

    def prompt_done(self) -> None:
        self.is_callers_turn = True


async def call(switchboard: Switchboard, speeches: Sequence[bytes]) -> list[Turn]:
    """Say each speech once the prompt before it is over, and return the turns after the greeting."""
    connected: asyncio.Future[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = asyncio.Future()
    exchanges: list[Exchange] = []
    async with await asyncio.start_server(lambda *ends: connected.set_result(ends), "127.0.0.1") as server:
        caller = Caller(*await asyncio.open_connection(*server.sockets[0].getsockname()))
        reader, writer = await connected
        await reader.readexactly(_OPENING_BYTES)
        async with _Line(reader, writer) as line:
            answering = asyncio.create_task(switchboard.answer(line, "audiosocket", exchanges.append))
            for speech in speeches:
                while not (line.is_callers_turn or answering.done()):
                    await caller.say()
                await caller.say(bytes(RATE_HZ) + speech)  # They take half a second to begin.
                line.is_callers_turn, heard = False, len(exchanges)
                while len(exchanges) == heard and not answering.done():
                    await caller.say()
            caller.hang_up()
            await answering
        writer.close()
    return [each.turn for each in exchanges if not each.is_greeting]


def is_right(turn: Turn, script: dict[str, Any]) -> bool:
    wanted = script.get("has", [])
    if "by_weekday" in script:
        wanted = [script["by_weekday"][(date.today().weekday() + script["days"]) % 7]]
        if len(re.findall(r"\d [ap]\.m", turn.say)) > _MOST_TIMES:
            return False
    return (
        turn.status in script["status"]
        and all(re.search(pattern, turn.say) for pattern in wanted)
        and not any(re.search(pattern, turn.say) for pattern in script.get("lacks", []))
    )


def run(town: Path, scripts: Sequence[dict[str, Any]], lines: int) -> Iterator[Row]:
    agent, voices = Agent(open_index(town / "pages")), [open_voice(name) for name in _VOICES]
    agent.warm_up()
    switchboard = Switchboard(agent, Speaker(open_voice(agent.config.voice), agent.config.prompts.all()))
    speeches = [
        [encode_pcm16(0.5 * voice.synthesize(text).resampled(RATE_HZ).samples) for text in script["turns"]]
        for script, voice in zip(scripts, cycle(voices))
    ]

    async def calls() -> list[list[Turn]]:
        free = asyncio.Semaphore(lines)

        async def one(speech: Sequence[bytes]) -> list[Turn]:
            async with free:
                return await call(switchboard, speech)

        return await asyncio.gather(*map(one, speeches))

    kinds = defaultdict(list)
    for script, turns in zip(scripts, asyncio.run(calls()), strict=True):
        kinds[script["kind"]].append(right := is_right(turns[-1], script))
        if not right:
            heard = [turn.nbest[0].text if turn.nbest else "" for turn in turns]
            print(f"Said {script['turns']}, heard as {heard}: {turns[-1].say}")
    for kind, flags in (*kinds.items(), ("all", [flag for each in kinds.values() for flag in each])):
        yield {"kind": kind, "calls": len(flags), "right": fmean(flags)}


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--every", type=int, default=1, metavar="N", help="make only every Nth call")
    command.add_argument("--lines", type=int, default=4, help="how many calls to make at once")
    arguments = command.parse_args()
    folder = arguments.data / "town"
    chosen = read_lines(folder / "calls.jsonl")[:: arguments.every]
    publish("scripted_calls", run(folder, chosen, arguments.lines), arguments.out)
