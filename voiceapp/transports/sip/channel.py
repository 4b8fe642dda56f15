"""One SIP call. baresip does the signalling, RTP and G.711; this moves audio and events."""

import asyncio
import logging
from contextlib import suppress

from baresip import AudioNotActive, AudioRestarted, BaresipError, Call, CallState, Event, StackEvent

from voiceapp.audio.pcm import Pcm16Decoder, Samples, encode_pcm16
from voiceapp.call.channel import Hold
from voiceapp.call.targets import refer_to
from voiceapp.transports.phone_line import RATE_HZ, SILENCE, PhoneLine

log = logging.getLogger(__name__)

_BYTES_PER_S = 2 * RATE_HZ
_CUSHION = bytes(_BYTES_PER_S * 40 // 1000)  # baresip sends by its own clock, and must not run dry.
_MAX_QUEUED_BYTES = _BYTES_PER_S // 5  # Whatever it holds still plays after a barge-in.
_ACK_S, _RETRY_S = 10.0, 0.02
_TAIL_S = 0.2  # For the last word to get through baresip's buffer and the phone's.


class SipChannel(PhoneLine):
    """Use it with `async with`, which answers the call in the background and hangs up at the end."""

    def __init__(self, call: Call, needs_srtp: bool) -> None:
        super().__init__()
        self._call = call
        self._may_carry = not needs_srtp
        self._decoder = Pcm16Decoder()
        self._idle, self._held = True, False

    async def __aenter__(self) -> "SipChannel":
        self._call.on(self._on_event)
        self._carrying = asyncio.create_task(self._carry())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._carrying.cancel()
        self._call.off(self._on_event)
        with suppress(BaresipError):  # The caller hung up first.
            await self._call.hangup()
        await asyncio.wait([self._carrying])

    async def drain(self) -> None:
        await super().drain()
        if not self.hung_up:
            await asyncio.sleep(_TAIL_S)

    async def transfer(self, target: str) -> bool:
        await self.drain()
        if self.hung_up:
            return False
        try:
            await self._call.transfer(refer_to(target, self._call.peer or ""))
        except (BaresipError, ValueError) as error:
            # A peer that has taken the call over may send BYE before its last NOTIFY, or in place of it.
            if self._call.state is not CallState.CLOSED:
                log.warning("transfer_failed", extra={"fields": {"target": target, "cause": str(error)}})
                return False
        return True

    def set_held(self, held: bool) -> None:
        if held != self._held:
            self._held = held
            self.receive(Hold(held))

    def _on_event(self, event: StackEvent) -> None:
        match event.event:
            case Event.CALL_DTMF_START:  # Not the release: a key stops the prompt as it goes down.
                self.receive_key(event.text or "")
            case Event.CALL_MENC:
                self._may_carry = True
            case Event.CALL_CLOSED:
                self.hang_up()

    async def _answer(self) -> None:
        """Answer, by retrying: with 100rel, baresip first needs a PRACK, and has no event for that."""
        for _ in range(round(_ACK_S / _RETRY_S)):
            with suppress(BaresipError):
                await self._call.answer()
                return
            if self._call.state is not CallState.INCOMING:
                break
            await asyncio.sleep(_RETRY_S)
        await self._call.answer()

    async def _carry(self) -> None:
        try:
            with suppress(BaresipError):  # The caller gave up, or never acknowledged the answer.
                await self._answer()
                await self._call.wait_established(_ACK_S)
                if not self._may_carry:  # With no cipher in common, baresip would go on in the clear.
                    log.warning("srtp_failed", extra={"fields": {"cure": "Offer AES_CM_128_HMAC_SHA1_80."}})
                    return
                async for frame in self.frames():
                    with suppress(AudioNotActive, AudioRestarted):  # A re-INVITE replaces the streams.
                        self.receive_audio(self._decoder.feed(self._call.audio.read(_BYTES_PER_S)))
                        self._send(frame)
        finally:
            self.hang_up()

    def _send(self, frame: Samples) -> None:
        # baresip makes its own silence, so each pause lets its buffer empty, and delay never builds up.
        was_idle, self._idle = self._idle, frame is SILENCE
        if not self._idle and self._call.audio.info().tx_buffered < _MAX_QUEUED_BYTES:
            self._call.audio.write((_CUSHION if was_idle else b"") + encode_pcm16(frame))
