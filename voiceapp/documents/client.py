"""Ask a site for its pages as a good guest: one at a time, with pauses, and keeping its cookies."""

import logging
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from http.cookiejar import CookieJar

from voiceapp.documents import limits
from voiceapp.errors import InputError
from voiceapp.fetcher import FetchError, Response, StatusError, TooLargeError, fetch, host_of

log = logging.getLogger(__name__)

_GONE = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
_TRANSIENT = (HTTPStatus.BAD_GATEWAY, HTTPStatus.SERVICE_UNAVAILABLE, HTTPStatus.GATEWAY_TIMEOUT)
_TRIES = 5
_MOST_SLOWING = 16
_RECOVERY = 0.97  # What is left of the slowing after each good reply.


class UnfetchedError(InputError):
    """An address gave no content. `status` is 0 if its server did not answer."""

    def __init__(self, cause: FetchError) -> None:
        super().__init__(f"it cannot be fetched ({cause}); check the address and its server")
        self.status = cause.status if isinstance(cause, StatusError) else 0


def is_gone(error: InputError) -> bool:
    """Whether the server is up, and says that there is no such page."""
    return isinstance(error, UnfetchedError) and error.status in _GONE


class Client:
    """One visit to a site. `gap_s` is the least time from one request to the next."""

    def __init__(self, gap_s: float, duration_s: float) -> None:
        self.gap_s = gap_s
        self._duration_s = duration_s
        self._deadline = time.monotonic() + duration_s
        self._cookies = CookieJar()
        self._slowing = 1.0
        self._next_at = 0.0
        self._refusal = ""

    @property
    def stopped(self) -> str:
        """Why nothing more may be asked for, or "" while the visit goes on."""
        is_late = max(time.monotonic(), self._next_at) > self._deadline
        return self._refusal or (f"a site may take {self._duration_s:g} s" if is_late else "")

    def get(
        self,
        url: str,
        conditions: Mapping[str, str] | None = None,
        check_redirect: Callable[[str], None] = lambda url: None,
    ) -> Response:
        """Fetch within the limits for documents, and try again if the server is only busy."""
        tries = 0
        while True:
            tries += 1
            if self._next_at > self._deadline:  # A Crawl-delay may be hours.
                raise InputError(f"there is no time to ask for it, since {self.stopped}")
            time.sleep(max(self._next_at - time.monotonic(), 0))
            self._slowing = max(self._slowing * _RECOVERY, 1)
            self._next_at = time.monotonic() + self.gap_s * self._slowing
            try:
                return fetch(
                    url,
                    timeout_s=limits.DOWNLOAD_S,
                    max_bytes=limits.DOWNLOAD_BYTES,
                    conditions=conditions,
                    check_redirect=check_redirect,
                    cookies=self._cookies,
                )
            except TooLargeError as error:
                raise InputError(f"it {error}; split it into smaller parts") from None
            except FetchError as error:
                if not (isinstance(error, StatusError) and self._put_off(url, error, tries)):
                    raise UnfetchedError(error) from None

    def _put_off(self, url: str, error: StatusError, tries: int) -> bool:
        """Set the time for another try, if there is to be one."""
        asked_s = retry_after_s(error.retry_after)
        if error.status != HTTPStatus.TOO_MANY_REQUESTS and (
            error.status not in _TRANSIENT or asked_s is None
        ):
            return error.status in _TRANSIENT and tries == 1
        wait_s = 2.0 ** (tries - 1) if asked_s is None else asked_s
        if wait_s > min(limits.RETRY_S, self._deadline - time.monotonic()):
            self._refusal = f"its server asks for a wait of {wait_s:,.0f} s"
        elif tries == _TRIES:
            self._refusal = "its server keeps saying that it is busy"
        else:
            log.info("Waiting %.0f s, since %s is busy.", wait_s, host_of(url))
            self._slowing = min(self._slowing * 2, _MOST_SLOWING)
            self._next_at = max(self._next_at, time.monotonic() + wait_s)
        return not self._refusal


def retry_after_s(header: str) -> float | None:
    """The wait that a Retry-After header asks for, in seconds or as a date (RFC 9110, 10.2.3)."""
    if header.strip().replace(".", "", 1).isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return None
    return max((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)
