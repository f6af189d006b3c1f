"""The entry page, its service worker, and the upload of an outbox file."""

import base64
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any, cast

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from fieldforms.people.access import Right, stocks_for
from fieldforms.sheets.entry import declarations
from fieldforms.sheets.services.outbox import deliver
from fieldforms.web.pages import showing_refusal, uploaded

STATIC = Path(settings.STATICFILES_DIRS[0])
OFFLINE_FILES = ("site.css", "paper.css", "icon.svg", "entry/*.js", "entry/*.css", "vendor/*.js")


@cache
def _files() -> dict[str, bytes]:
    paths = sorted(path for pattern in OFFLINE_FILES for path in STATIC.glob(pattern))
    return {static(path.relative_to(STATIC).as_posix()): path.read_bytes() for path in paths}


@cache
def _shell() -> bytes:
    """The same for every person and season, so that one stored copy serves a shared device."""
    modules = [url for url in _files() if url.endswith(".js")]
    context = {"declarations": declarations(), "modules": modules}
    return render_to_string("fieldforms/entry.html", context).encode()


def _integrity(content: bytes) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(content).digest()).decode()}"


@require_safe
@cache_control(no_cache=True, private=True)
def shell(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_shell())


@require_safe
@cache_control(no_cache=True, private=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """Lists each file's hash, so the worker updates when a file does, and caches no wrong copy."""
    files = _files() | {reverse("entry"): _shell()}
    listed = json.dumps({url: _integrity(data) for url, data in files.items()})
    release = hashlib.sha256(listed.encode()).hexdigest()[:16]
    script = (STATIC / "service-worker.js").read_text(encoding="utf-8")
    return HttpResponse(
        f'const RELEASE = "{release}";\nconst FILES = {listed};\n{script}',
        content_type="text/javascript; charset=utf-8",
    )


def upload_outbox(request: HttpRequest) -> HttpResponse:
    if not stocks_for(request.user, Right.ENTER).exists():
        raise PermissionDenied("This needs the role of crew or biologist.")
    page: dict[str, Any] = {}
    if request.method == "POST":
        with showing_refusal(page):
            page["deliveries"] = deliver(uploaded(request)[1], cast(User, request.user))
            page["delivered"] = True
    return render(request, "fieldforms/outbox.html", page, status=page.get("status", 200))
