"""Say why a download failed, and what to do about it."""

import errno
import socket
import ssl
from http import HTTPStatus
from pathlib import Path
from urllib.error import HTTPError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_NO_RIGHTS = (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR, errno.EEXIST)
_NO_ROUTE = (errno.ENETUNREACH, errno.ENETDOWN, errno.EHOSTUNREACH, errno.ECONNREFUSED)


def diagnose(error: BaseException, folder: Path | str) -> tuple[str, str]:
    """The cause of a failed download into `folder`, and its cure.

    HTTP clients wrap what went wrong in errors of their own, and the hub's blames the connection for
    nearly everything. So the whole chain of causes is searched.
    """
    for each in _causes(error):
        number = getattr(each, "errno", None)
        # The hub's native downloader passes on only the system's words.
        if number in NO_ROOM or "No space left on device" in str(each):
            return f"the disk that holds {folder} is full", "Make room there"
        if number in _NO_RIGHTS and getattr(each, "filename", None):
            return f"{folder} cannot be written to", "Check that folder and its permissions"
        if (status := _error_status(each)) is not None:
            if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.TOO_MANY_REQUESTS:
                return f"the server is down or busy (status {status})", "Wait a few minutes"
            return (
                f"the server refused it (status {status})",
                "Check whether a proxy or a firewall blocks the site",
            )
        if isinstance(each, ssl.SSLCertVerificationError):
            return (
                "the server's certificate is not trusted",
                "Check the clock, or set SSL_CERT_FILE to your proxy's certificate",
            )
        if isinstance(each, socket.gaierror) or number in _NO_ROUTE:
            return "there is no network connection to the server", "Check the network and any proxy"
        if isinstance(each, TimeoutError):
            return "the server did not answer in time", "Check the network and any proxy"
    while error.__cause__:  # Only deliberate wrapping: an error raised "from None" says it better.
        error = error.__cause__
    first_line = (str(error).splitlines() or [type(error).__name__])[0]
    return first_line.rstrip("."), "Check the network and any proxy"


def _causes(error: BaseException) -> list[BaseException]:
    """The error and those that led to it, the outermost first."""
    chain = [error]
    while (cause := chain[-1].__cause__ or chain[-1].__context__) and cause not in chain:
        chain.append(cause)
    return chain


def _error_status(error: BaseException) -> int | None:
    """The HTTP status in an error of urllib's or of the hub client's, if it is one of failure."""
    response = getattr(error, "response", None)
    status = error.code if isinstance(error, HTTPError) else getattr(response, "status_code", 0)
    return status if status >= HTTPStatus.BAD_REQUEST else None
