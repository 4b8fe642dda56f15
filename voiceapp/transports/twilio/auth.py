"""Check Twilio's signatures, and that a stream belongs to a call that the webhook let in."""

import hmac
from base64 import b64encode
from collections.abc import Iterable
from urllib.parse import urlsplit

_TICKET_S = 60


def is_signed(token: str, signature: str, url: str, fields: Iterable[tuple[str, str]] = ()) -> bool:
    """Check an X-Twilio-Signature."""
    text = "".join(name + value for name, value in sorted(set(fields)))
    digests = (hmac.digest(token.encode(), _bytes(each + text), "sha1") for each in _spellings(url))
    return any(hmac.compare_digest(b64encode(digest), _bytes(signature)) for digest in digests)


def _spellings(url: str) -> list[str]:
    """The forms of a URL that Twilio may sign: with or without the port, and for wss with a final slash."""
    parts = urlsplit(url)
    host = parts.netloc.removesuffix(f":{parts.port}")
    port = parts.port or (80 if parts.scheme == "http" else 443)
    urls = [parts._replace(netloc=netloc).geturl() for netloc in (host, f"{host}:{port}")]
    return urls + [f"{each}/" for each in urls if parts.scheme == "wss"]


class Tickets:
    """A ticket opens one call's stream. It is signed, not stored, so any worker honours any other's."""

    def __init__(self, token: str) -> None:
        self._key = hmac.digest(token.encode(), b"voiceapp stream ticket", "sha256")
        self._spent: dict[str, int] = {}

    def issue(self, call_sid: str, now_s: float) -> str:
        return self._ticket(call_sid, str(int(now_s) + _TICKET_S))

    def redeem(self, ticket: str, call_sid: str, now_s: float) -> bool:
        expiry = ticket.partition(".")[0]
        if not hmac.compare_digest(_bytes(ticket), _bytes(self._ticket(call_sid, expiry))):
            return False
        self._spent = {each: until_s for each, until_s in self._spent.items() if until_s > now_s}
        if int(expiry) <= now_s or ticket in self._spent:
            return False
        self._spent[ticket] = int(expiry)
        return True

    def _ticket(self, call_sid: str, expiry: str) -> str:
        return f"{expiry}.{hmac.digest(self._key, _bytes(f'{expiry}.{call_sid}'), 'sha256').hex()}"


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")  # JSON and headers can both carry lone surrogates.
