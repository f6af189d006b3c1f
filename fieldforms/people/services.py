"""Accounts, roles and tokens."""

import datetime as dt
from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from knox.models import AuthToken

from fieldforms.core.problems import Problem, Refused, shown, unknown_name
from fieldforms.models import AgencyIdentity, Membership, RoleChange, Stock, TokenScope
from fieldforms.people.access import Right, stocks_for
from fieldforms.people.models import BIOLOGIST, MANAGER, ROLES
from fieldforms.seasons.models.treaty import Party


class Invitations(PasswordResetTokenGenerator):
    """A link expires if the account gets a role on a new stock, which its sender may not manage."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        stocks = sorted(set(user.memberships.values_list("stock", flat=True)))
        return f"{super()._make_hash_value(user, timestamp)}{stocks}"


INVITATIONS = Invitations()


@transaction.atomic
def grant_role(
    username: str, *, role: str, stock: Stock, party: str = "", author: User | None = None
) -> User:
    """Adds a role to those that a person has. A new account has no password yet."""
    if role not in ROLES:
        raise Refused([Problem(unknown_name(role, ROLES, "a role"), "role")])
    if party and role != MANAGER:
        raise Refused([Problem("Only a manager signs for a party.", "party")])
    if party and party not in (names := parties_of(stock)):
        raise Refused([Problem(unknown_name(party, names, "a party of this stock"), "party")])
    user = User.objects.filter(username=_checked(username)).first()
    user = user or User.objects.create_user(username)
    if not user.is_active:  # a closed account opens again, with no password
        user.is_active = True
        user.save(update_fields=["is_active"])
    membership, new = Membership.objects.get_or_create(user=user, stock=stock, role=role)
    if new or party not in ("", membership.party):
        membership.party = party
        membership.save()
        _record(membership, True, author)
    return user


def _record(membership: Membership, given: bool, author: User | None) -> None:
    same = {name: getattr(membership, name) for name in ("stock", "user", "role", "party")}
    RoleChange.objects.create(**same, given=given, author=author)


def find_user(username: str) -> User:
    if (user := User.objects.filter(username=_checked(username)).first()) is None:
        raise Refused(f"There is no user {shown(username)}.")
    return user


def parties_of(stock: Stock) -> list[str]:
    parties = Party.objects.filter(season__stock=stock)
    return list(dict.fromkeys(parties.values_list("name", flat=True)))


def _checked(username: str) -> str:
    try:
        User._meta.get_field("username").clean(username, None)
    except ValidationError:
        message = f"{shown(username)} cannot be a username. Use letters, digits and @ . + - _."
        raise Refused([Problem(message, "username")]) from None
    return User.normalize_username(username)


@transaction.atomic
def issue_token(
    user: User, stock: Stock, *, name: str, read_only: bool, days: int | None = None
) -> str:
    """A new API token for one stock. Only its hash is kept."""
    stored, token = AuthToken.objects.create(user, expiry=dt.timedelta(days=days) if days else None)
    TokenScope.objects.create(token=stored, stock=stock, name=name, read_only=read_only)
    return token


def invitation_path(user: User, inviter: User) -> str | None:
    """Where a person sets their first password, if the inviter may be told.

    The link is as good as the account, so it is only for one that has no password, and no role
    on a stock that the inviter does not manage.
    """
    elsewhere = user.memberships.exclude(stock__in=stocks_for(inviter, Right.MANAGE))
    in_use = user.has_usable_password() or hasattr(user, "identity")
    if in_use or user.is_superuser or elsewhere.exists():
        return None
    identity = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("welcome", args=[identity, INVITATIONS.make_token(user)])


@transaction.atomic
def remove_role(membership: Membership, author: User) -> None:
    """Removing a person's last role on a stock revokes their tokens for it. Their sheets stay."""
    Stock.objects.select_for_update(no_key=True).get(pk=membership.stock_id)
    biologists = membership.stock.memberships.filter(role=BIOLOGIST)
    if list(biologists) == [membership]:
        raise Refused("A stock keeps at least one biologist. Invite another first.")
    _record(membership, False, author)
    membership.delete()
    if not membership.user.memberships.filter(stock=membership.stock).exists():
        AuthToken.objects.filter(user=membership.user, scope__stock=membership.stock).delete()


@transaction.atomic
def close_account(user: User, author: User | None = None) -> None:
    """Closes it on every stock. Changing the password ends the account's open sign-ins."""
    if user == author:
        raise Refused("Ask another administrator to close your own account.")
    for membership in user.memberships.all():
        _record(membership, False, author)
    for kept in (Membership, AuthToken, AgencyIdentity):
        kept.objects.filter(user=user).delete()
    user.is_active = user.is_superuser = False
    user.email = ""
    user.set_unusable_password()
    user.save()


@transaction.atomic
def user_of_identity(issuer: str, subject: str, email: str) -> User:
    """The account for an agency's identity: at first sign-in, the one named by its verified email.

    That account loses any password and tokens, which someone else could have given it.
    """
    known = User.objects.filter(identity__issuer=issuer, identity__subject=subject).first()
    if known:
        return known
    if not email:
        raise Refused(
            "The agency did not vouch for your email address, so your account cannot be found."
        )
    invited = User.objects.filter(username__iexact=email, is_active=True, identity=None)
    if len(invited) != 1:
        raise Refused(
            f"No account here has the username {shown(email)}. Ask a stock's biologist to "
            "invite you under it."
        )
    user = invited[0]
    AgencyIdentity.objects.create(user=user, issuer=issuer, subject=subject)
    AuthToken.objects.filter(user=user).delete()
    user.set_unusable_password()
    user.save(update_fields=["password"])
    return user
