"""Signing in by token."""

import binascii

from django.contrib.auth.models import User
from django.utils import timezone
from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox import auth, crypto
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed


class TokenAuthentication(auth.TokenAuthentication):
    """Checks a token in one query. Knox's own makes three, and tidies other tokens each time."""

    def authenticate_credentials(self, token: bytes) -> tuple[User, AuthToken]:
        try:
            stored = AuthToken.objects.select_related("user", "scope").get(
                digest=crypto.hash_token(token.decode())
            )
        except (AuthToken.DoesNotExist, UnicodeDecodeError, TypeError, binascii.Error):
            raise AuthenticationFailed("Invalid token.") from None
        if stored.expiry and stored.expiry < timezone.now():
            raise AuthenticationFailed("This token has expired.")
        return self.validate_user(stored)


class TokenScheme(KnoxTokenScheme):
    target_class = f"{__name__}.TokenAuthentication"
