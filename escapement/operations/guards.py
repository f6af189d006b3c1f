"""What guards every request: its size, its rate, a content security policy, and a failing store."""

import errno
import logging
import threading
import time
from collections import Counter

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from escapement.operations.logs import Handler
from fieldforms.files.limits import MOST_BYTES

logger = logging.getLogger(__name__)

# Charts and the API's own page set sizes in `style` attributes. No script is ever inline.
POLICY = (
    "default-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; frame-ancestors 'none'"
)
MINUTE = 60
FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def refusal(
    request: HttpRequest, status: int, code: str, words: str, wait: int = 0
) -> HttpResponse:
    """An error response, as JSON or as a page, that is made without the database."""
    headers = {"Retry-After": str(wait)} if wait else {}
    if request.path.startswith("/api/"):
        return JsonResponse({"code": code, "detail": words}, status=status, headers=headers)
    page = render_to_string("refused.html", {"words": words})
    return HttpResponse(page, status=status, headers=headers)


class Rates:
    """Requests in this minute, by sender. Each process counts its own."""

    def __init__(self) -> None:
        self.minute, self.counts, self.lock = 0, Counter[int](), threading.Lock()

    def wait(self, sender: str) -> int:
        """The seconds that this sender must wait, if any."""
        minute, second = divmod(int(time.monotonic()), MINUTE)
        with self.lock:
            if minute != self.minute:
                self.minute, self.counts = minute, Counter()
            self.counts[hash(sender)] += 1
            return (MINUTE - second) * (self.counts[hash(sender)] > settings.REQUESTS_A_MINUTE)


class Guards:
    def __init__(self, get_response: Handler) -> None:
        self.get_response, self.rates = get_response, Rates()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self._refused(request) or self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    def _refused(self, request: HttpRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or "0"
        is_file = request.content_type == "multipart/form-data"
        most = MOST_BYTES if is_file else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if length.isdecimal() and float(length) > most + 2**20 * is_file:
            words = f"A {'file' if is_file else 'request'} holds at most {most // 2**20} MB."
            return refusal(request, 413, "too_large", words)
        # By token or by sign-in, and never by address, which a camp shares.
        cookie = request.COOKIES.get(settings.SESSION_COOKIE_NAME)
        sender = request.headers.get("Authorization") or cookie
        if sender and (wait := self.rates.wait(sender)):
            limit = settings.REQUESTS_A_MINUTE
            words = f"That is over {limit:,} requests in a minute. Try again in {wait} s."
            return refusal(request, 429, "too_many", words, wait)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        disk_full = getattr(error, "errno", 0) in FULL
        if disk_full or isinstance(error, OperationalError | InterfaceError):
            cause = " ".join(str(error).split())
            logger.error("The database or the disk cannot be used: %s", cause)
            words = (
                "The server cannot use its database or its disk just now. "
                "Nothing is half stored, and it is safe to send this again."
            )
            return refusal(request, 503, "unavailable", words, 5)
        return None
