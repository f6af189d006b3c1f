"""Signing in through an agency's OpenID Connect provider."""

import logging
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from fieldforms.core.problems import Refused
from fieldforms.people.services import user_of_identity

logger = logging.getLogger(__name__)
AFTERWARDS = "agency_next"
OPTIONS = {"scope": "openid email", "code_challenge_method": "S256", "default_timeout": 10}


@cache
def _client(issuer: str, client_id: str, secret: str) -> Any:
    from authlib.integrations.django_client import OAuth  # it is loaded only where it is used

    return OAuth().register(
        "agency",
        client_id=client_id,
        client_secret=secret,
        server_metadata_url=f"{issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs=OPTIONS,
    )


def _provider() -> Any:
    if not settings.OIDC:
        raise Http404("No agency's sign-in is set up here.")
    return _client(*(settings.OIDC[name] for name in ("issuer", "client_id", "secret")))


def _failed(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.warning("Signing in through the agency failed: %r", error)
    unexplained = "The agency's sign-in did not go through. Try again."
    messages.error(request, str(error) if isinstance(error, Refused) else unexplained)
    return redirect("sign-in")


@login_not_required
@never_cache
@require_safe
def begin(request: HttpRequest) -> HttpResponse:
    provider, afterwards = _provider(), request.GET.get("next", "")
    safe = url_has_allowed_host_and_scheme(afterwards, {request.get_host()}, request.is_secure())
    request.session[AFTERWARDS] = afterwards if safe and afterwards.startswith("/") else "/"
    callback = request.build_absolute_uri(reverse("agency-return"))
    try:
        return provider.authorize_redirect(request, callback)
    except Exception as error:  # Authlib, its JOSE library and requests share no base class
        return _failed(request, error)


@login_not_required
@never_cache
@require_safe
def come_back(request: HttpRequest) -> HttpResponse:
    """Authlib checks the state, and the token's signature, issuer, audience, nonce and time."""
    provider = _provider()
    assert settings.OIDC
    try:
        claims = provider.authorize_access_token(request)["userinfo"]
        verified = claims.get("email_verified", settings.OIDC["trust_email"]) in (True, "true")
        user = user_of_identity(claims["iss"], claims["sub"], claims.get("email", "") * verified)
    except Exception as error:
        return _failed(request, error)
    afterwards = request.session.pop(AFTERWARDS, "/")
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    return HttpResponseRedirect(afterwards)
