"""Serve the requests of Wyoming clients. Each holds a line while it is under way."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from dataclasses import replace

from wyoming.asr import Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, async_write_event
from wyoming.handle import Handled, NotHandled
from wyoming.ping import Pong

from voiceapp.audio.pcm import Audio, Pcm16Decoder, encode_pcm16
from voiceapp.call.channel import Channel, ChannelEvent
from voiceapp.call.loop import Exchange
from voiceapp.call.parts import joined
from voiceapp.call.rate_limit import Pacer
from voiceapp.call.switchboard import Line, Switchboard
from voiceapp.call.transcriber import Transcriber
from voiceapp.call.workers import urgently
from voiceapp.dialog.states import Farewell, TransferFailed
from voiceapp.errors import InputError
from voiceapp.transports.context import ServerContext
from voiceapp.transports.web.protocol import MAX_TEXT_CHARACTERS
from voiceapp.transports.wyoming.conversations import Conversations
from voiceapp.transports.wyoming.events import audio_format, read_event, text_of
from voiceapp.transports.wyoming.info import INFO, LANGUAGE

log = logging.getLogger(__name__)

_MAX_SPEECH_CHARACTERS = 5000
_MAX_ID_CHARACTERS = 200
_CHUNK_S = 0.1
_SEND_S = 30.0
_PARTING_S = 30.0  # Home Assistant reads no reply until the speaker has finished.


async def start(server: ServerContext, wyoming: int) -> None:
    conversations = Conversations()
    port = await server.listen_tcp(
        wyoming, lambda reader, writer: _Connection(server.switchboard, conversations, reader, writer).serve()
    )
    log.info("wyoming", extra={"fields": {"port": port}})


class _Connection:
    def __init__(
        self,
        switchboard: Switchboard,
        conversations: Conversations,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
    ) -> None:
        self._switchboard = switchboard
        self._conversations = conversations
        self._reader = reader
        self._writer = writer
        self._failure: Event | None = None  # The last thing to send.
        writer.transport.set_write_buffer_limits(0)  # So that a reply has left when its line is given up.

    async def serve(self) -> None:
        """Take requests until the peer leaves, or one of them fails."""
        pacer = Pacer()
        while not self._failure:
            try:
                await self._dispatch(event := await read_event(self._reader))
                await pacer.wait_after(event)
            except InputError as error:
                self._reject(error)
        await self._send(self._failure)
        # Closing with audio unread resets the connection, and the peer would never learn the cause.
        self._writer.write_eof()
        async with asyncio.timeout(_PARTING_S):
            while await self._reader.read(2**16):
                await asyncio.sleep(0.02)

    async def _dispatch(self, event: Event) -> None:
        """Serve a request. Unknown events are dropped, and so is `transcribe`, as there is one model."""
        match event.type:
            case "describe":
                await self._send(INFO.event())
            case "ping":
                await self._send(
                    Pong(text_of(event, MAX_TEXT_CHARACTERS) if event.data.get("text") else None).event()
                )
            case "audio-start" | "audio-chunk":
                await self._on_line(self._transcribe, event)
            case "transcript":
                await self._on_line(self._converse, event)
            case "synthesize":
                await self._on_line(self._synthesize, event)

    async def _on_line(
        self, serve: Callable[[Event, Line], Coroutine[object, object, None]], request: Event
    ) -> None:
        async def work(line: Line) -> None:
            try:
                await serve(request, line)
            except InputError as error:
                self._reject(error)
            except TimeoutError:
                self._reject(InputError("The request stalled. Send it without a break, and read the reply."))

        reason = await self._switchboard.run_job("wyoming", work)
        if reason in ("busy", "error", *Farewell):
            text = getattr(self._switchboard.agent.config.prompts, "fault" if reason == "error" else reason)
            # Home Assistant says the text of a `not-handled` aloud.
            self._failure = (
                NotHandled(text) if request.type == "transcript" else Error(text, reason)
            ).event()

    def _reject(self, error: InputError) -> None:
        log.warning("bad_message", extra={"fields": {"channel": "wyoming", "cure": str(error)}})
        self._failure = Error(str(error), "bad_message").event()

    async def _send(self, event: Event) -> None:
        async with asyncio.timeout(_SEND_S):
            await async_write_event(event, self._writer)

    async def _transcribe(self, event: Event, line: Line) -> None:
        rate_hz, channels = audio_format(event)
        transcriber = Transcriber(self._switchboard.agent, line, end_silence_s=None)
        decoder, heard = Pcm16Decoder(channels), []
        while event.type != "audio-stop":
            is_audio = event.type == "audio-chunk"
            if is_audio and audio_format(event) != (rate_hz, channels):
                raise InputError("The audio changed its format. Keep to the one of audio-start.")
            heard += await transcriber.feed(
                Audio(decoder.feed(event.payload or b"" if is_audio else b""), rate_hz)
            )
            event = await read_event(self._reader)
        heard += await transcriber.flush()
        await self._send(Transcript(joined(heard)[0].text if heard else "", language=LANGUAGE).event())

    async def _converse(self, event: Event, line: Line) -> None:
        text, key = text_of(event, MAX_TEXT_CHARACTERS), _conversation_id(event)
        conversation = self._conversations.find(key, self._switchboard.agent)
        agent = conversation.agent
        state, turn = await urgently(agent.read, conversation.state, text, line.call.grammars)
        self._switchboard.report(line, Exchange(turn))
        say = turn.say
        if turn.target:  # There is no line to hand over. What was said stays, since it may be "dial 911".
            state, apology = agent.react(state, TransferFailed())
            self._switchboard.report(line, Exchange(apology))
            say = f"{say} {apology.say}"
        self._conversations.keep(key, replace(conversation, state=state))
        context = {"conversation_id": key} if key else None
        if turn.status in ("no_match", "no_speech"):
            await self._send(NotHandled(say, context).event())
        else:
            await self._send(Handled(say, context, continue_conversation=not state.ended).event())

    async def _synthesize(self, event: Event, line: Line) -> None:
        speaker, word_list = self._switchboard.speaker, self._switchboard.agent.collection.word_list
        playback = await speaker.prepare(word_list.pronounced(text_of(event, _MAX_SPEECH_CHARACTERS)))
        rate_hz = playback.clause.sample_rate_hz

        async def send(audio: Audio) -> None:
            line.active_at = time.monotonic()
            for chunk in audio.resampled(rate_hz).chunks(_CHUNK_S):
                await self._send(AudioChunk(rate_hz, 2, 1, encode_pcm16(chunk.samples)).event())

        await self._send(AudioStart(rate_hz, 2, 1).event())
        await speaker.say(playback, _Output(send))
        await self._send(AudioStop().event())


def _conversation_id(event: Event) -> str | None:
    match event.data:
        case {"context": {"conversation_id": str(key)}}:
            if len(key) > _MAX_ID_CHARACTERS or not key.isprintable():
                raise InputError(
                    f'"conversation_id" must be at most {_MAX_ID_CHARACTERS} printable characters.'
                )
            return key
    return None


class _Output(Channel):
    """A channel that only plays."""

    def __init__(self, send: Callable[[Audio], Coroutine[object, object, None]]) -> None:
        self._send = send

    def events(self) -> AsyncIterator[ChannelEvent]:
        raise NotImplementedError("Nobody speaks on this channel.")

    async def play(self, audio: Audio) -> None:
        await self._send(audio)
