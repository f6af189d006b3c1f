"""The health check, and the status page."""

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from escapement import __version__
from escapement.operations.status import status
from fieldforms.models import Season
from fieldforms.people.access import may_set_up


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """Ready means that the database answers. Sheets are stored without the broker."""
    try:
        Season.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "The database cannot be used."}, status=503)
    return JsonResponse({"status": "ok"})


@never_cache
@require_safe
def status_page(request: HttpRequest) -> HttpResponse:
    if not may_set_up(request.user):
        raise PermissionDenied("This page is for administrators and biologists.")
    parts = status()
    page = {"parts": parts, "ok": all(one.ok for one in parts), "version": __version__}
    return render(request, "status.html", page)
