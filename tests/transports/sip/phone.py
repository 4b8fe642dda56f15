"""A scripted SIP phone on loopback, for what a real one cannot be told to do."""

import re
import socket
import ssl
import struct
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from secrets import token_hex

PCMU, PCMA = 0, 8
_KEY_TYPE = 96  # Not the usual 101, so that it must be read from the SDP.
_SILENCE = {PCMU: b"\xff" * 160, PCMA: b"\xd5" * 160}


@dataclass(frozen=True)
class Message:
    text: str

    @property
    def status(self) -> int:
        return int(self.text.split()[1]) if self.text.startswith("SIP/2.0") else 0

    @property
    def method(self) -> str:
        return "" if self.status else self.text.split()[0]

    def lines(self, names: str) -> list[str]:
        return re.findall(rf"^(?:{names}): [^\r]*", self.text, re.MULTILINE)

    def __getitem__(self, name: str) -> str:
        return self.lines(name)[0].partition(": ")[2]


def wait_for(condition: Callable, timeout_s: float = 60):
    deadline = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "Waited in vain."
        time.sleep(0.02)
    return found


class Phone:
    """Makes one call from `address`. Its headers name `claims` instead, if that is given."""

    def __init__(
        self, port: int, address="127.0.0.1", claims=None, codec=PCMU, user="help", transport="udp", ca=None
    ) -> None:
        self.received: list[Message] = []
        self.heard: list[bytes] = []  # RTP packets.
        self.refer_status = "202 Accepted"
        self._server, self._codec, self._address = ("127.0.0.1", port), codec, address
        self.sends_audio = True
        self.cipher = None  # Offered for SRTP, though this phone encrypts nothing.
        self.media_address = address  # As its SDP gives it.
        self._transport, self._unread, self._lock = transport, b"", threading.Lock()
        self._sip = socket.socket(type=socket.SOCK_DGRAM if transport == "udp" else socket.SOCK_STREAM)
        self._rtp = socket.socket(type=socket.SOCK_DGRAM)
        for each in (self._sip, self._rtp):
            each.bind((address, 0))
        if transport != "udp":
            self._sip.connect(self._server)
        if transport == "tls":
            self._sip = ssl.create_default_context(cafile=ca).wrap_socket(
                self._sip, server_hostname="127.0.0.1"
            )
        for each in (self._sip, self._rtp):
            each.setblocking(False)
        self._me = f"{claims or address}:{self._sip.getsockname()[1]}"
        self.target = f"sip:{user}@127.0.0.1:{port}"
        self._to, self._call_id, self._routes = f"<{self.target}>", token_hex(8), []
        self._cseq = self._sequence = self._timestamp = 0
        self._direction, self._media, self._keys = "sendrecv", None, []
        self._up, self._running = False, True
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> "Phone":
        self._thread.start()
        return self

    def __exit__(self, *_) -> None:
        if self._up and self._running:
            self.request("BYE")
        self.vanish()
        self._sip.close()
        self._rtp.close()

    def vanish(self) -> None:
        self._running = False
        self._thread.join()

    def invite(self, direction: str = "sendrecv", *headers: str, retries: int = 2) -> int:
        """Dial, or change the direction of the audio, and return the final status."""
        self._direction, branch = direction, token_hex(8)
        reply = self.request(
            "INVITE", *headers, "Content-Type: application/sdp", body=self._sdp(), branch=branch
        )
        self._to = reply["To"]
        if reply.status == 200:
            self._follow(reply)
            branch = token_hex(8)
            self._media = ("127.0.0.1", int(re.search(r"m=audio (\d+)", reply.text)[1]))
            self._up = True
        self._send_request("ACK", [], "", branch, reply["CSeq"].split()[0])
        if reply.status == 491 and retries:  # The last exchange is still pending (RFC 3261, 14.1).
            time.sleep(1)
            return self.invite(direction, *headers, retries=retries - 1)
        return reply.status

    def request(self, method: str, *headers: str, body: str = "", branch: str | None = None) -> Message:
        self._cseq += 1
        self._up = self._up and method != "BYE"
        cseq, branch = f"{self._cseq} {method}", branch or token_hex(8)
        acknowledged = set()
        for tick in range(3000):
            replies = [m for m in self.received if m.status and m["CSeq"] == cseq]
            for reliable in (m for m in replies if m.lines("RSeq") and m["RSeq"] not in acknowledged):
                acknowledged.add(reliable["RSeq"])
                self._acknowledge(reliable)
            if final := [m for m in replies if m.status >= 200]:
                return final[0]
            again = self._transport == "udp" and not replies and tick % 25 == 0
            if again or not tick:
                self._send_request(method, headers, body, branch)
            time.sleep(0.02)
        raise AssertionError(f"No final reply to {method}.")

    def _follow(self, reply: Message) -> None:
        self._to, self.target = reply["To"], re.search(r"<(.*?)>", reply["Contact"])[1]
        self._routes = self._routes or [line[7:] for line in reversed(reply.lines("Record-Route"))]

    def _acknowledge(self, provisional: Message) -> None:
        self._follow(provisional)
        self.request("PRACK", f"RAck: {provisional['RSeq']} {provisional['CSeq']}")

    def expect(self, method: str, holding: str = "") -> Message:
        return wait_for(lambda: [m for m in self.received if m.method == method and holding in m.text])[0]

    def report_transfer(self, status: str) -> None:
        headers = "Event: refer", "Subscription-State: terminated", "Content-Type: message/sipfrag"
        self.request("NOTIFY", *headers, body=f"SIP/2.0 {status}\r\n")

    def press(self, digit: str, frames: int = 4, lost: range = range(0)) -> None:
        """RFC 4733: one timestamp, a growing duration, and the end three times."""
        code, start = "0123456789*#".index(digit), self._timestamp
        packets = [(0, n) for n in range(1, frames)] + [(0x80, frames)] * 3
        self._keys = [
            None if n in lost else (n == 1, start, struct.pack("!BBH", code, end | 10, n * 160))
            for end, n in packets
        ]
        wait_for(lambda: not self._keys)

    @property
    def spoken_frames(self) -> int:
        return sum(len(set(packet[12:])) > 20 for packet in list(self.heard))

    def _sdp(self) -> str:
        profile = "RTP/SAVP" if self.cipher else "RTP/AVP"
        lines = [
            "v=0",
            f"o=- 1 {self._cseq + 1} IN IP4 {self._address}",
            "s=-",
            f"c=IN IP4 {self.media_address}",
            "t=0 0",
            f"m=audio {self._rtp.getsockname()[1]} {profile} {self._codec} {_KEY_TYPE}",
            f"a=rtpmap:{_KEY_TYPE} telephone-event/8000",
            f"a={self._direction}",
            *([f"a=crypto:1 {self.cipher} inline:{'A' * 40}"] if self.cipher else []),
        ]
        return "\r\n".join([*lines, ""])

    def _send_request(self, method: str, headers, body: str, branch: str, number=None) -> None:
        head = [
            f"{method} {self.target} SIP/2.0",
            f"Via: SIP/2.0/{self._transport.upper()} {self._me};branch=z9hG4bK{branch};rport",
            "Max-Forwards: 70",
            f"From: <sip:caller@{self._me}>;tag=1",
            f"To: {self._to}",
            f"Call-ID: {self._call_id}",
            f"CSeq: {number or self._cseq} {method}",
        ]
        self._send([*head, *self._routes, *headers], body)

    def _send(self, head: list[str], body: str = "") -> None:
        tail = [
            f"Contact: <sip:caller@{self._me};transport={self._transport}>",
            f"Content-Length: {len(body)}",
            "",
            body,
        ]
        data = "\r\n".join(head + tail).encode()
        with self._lock:  # Two threads must not use one TLS connection at once.
            if self._transport == "udp":
                self._sip.sendto(data, self._server)
            else:
                for piece in (data[:40], data[40:]):  # A stream may split a message anywhere.
                    self._sip.sendall(piece)

    def _read_messages(self) -> None:
        with self._lock, suppress(BlockingIOError, ConnectionResetError, ssl.SSLError):
            while data := self._sip.recv(65535):
                self._unread += data
        while head := re.match(rb"(?s).*?Content-Length: *(\d+).*?\r\n\r\n", self._unread):
            if len(self._unread) < (end := head.end() + int(head[1])):
                return
            text, self._unread = self._unread[:end].decode(), self._unread[end:]
            self._on_message(Message(text))

    def _on_message(self, message: Message) -> None:
        if message.method not in ("", "ACK"):
            status = self.refer_status if message.method == "REFER" else "200 OK"
            head = [f"SIP/2.0 {status}", *message.lines("Via|From|To|Call-ID|CSeq")]
            if message.method == "INVITE":
                self._send([*head, "Content-Type: application/sdp"], self._sdp())
            else:
                self._send(head)
            self._up = self._up and message.method != "BYE"
        self.received.append(message)

    def _send_frame(self) -> None:
        kind, timestamp, payload = self._codec, self._timestamp, _SILENCE[self._codec]
        self._timestamp += 160
        if self._keys:
            if not (key := self._keys.pop(0)):
                return
            first, timestamp, payload = key
            kind = _KEY_TYPE | first << 7
        self._sequence += 1
        self._rtp.sendto(
            struct.pack("!BBHII", 0x80, kind, self._sequence, timestamp, 7) + payload, self._media
        )

    def _run(self) -> None:
        due = time.monotonic()
        while self._running:
            self._read_messages()
            with suppress(BlockingIOError):
                while True:
                    self.heard.append(self._rtp.recv(2048))
            if self._up and self._direction != "inactive" and (self.sends_audio or self._keys):
                self._send_frame()
            due += 0.02
            time.sleep(max(due - time.monotonic(), 0))
