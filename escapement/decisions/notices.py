"""Raising a bulletin or an alert once, and who is to get it."""

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.validators import validate_email
from django.db.models import Exists, OuterRef, Q, QuerySet

from escapement.decisions.models import Delivery, Notice, Proposal, Subscription
from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.models import Membership, Season, Stock
from fieldforms.people.access import Actor

MOST_ADDRESSES, MOST_OF_ONES_OWN = 500, 2


def raise_notice(
    season: Season, kind: Notice.Kind, key: str, text: str, proposal: Proposal | None = None
) -> None:
    """The sweep sends the mail."""
    values = {"text": text, "proposal": proposal}
    notice, new = Notice.objects.get_or_create(values, season=season, kind=kind, key=key)
    if new and settings.MAIL_SERVER:
        Delivery.objects.bulk_create(
            Delivery(notice=notice, email=one.email)
            for one in subscriptions_of(season.stock).filter(holds=True)
            if proposal or one.alerts
        )


def subscriptions_of(stock: Stock) -> QuerySet:
    has_role = Exists(Membership.objects.filter(stock=stock, user=OuterRef("owner")))
    holds = (Q(has_role) | Q(owner__is_superuser=True)) & Q(owner__is_active=True)
    return stock.subscriptions.annotate(holds=holds)


def subscribe(stock: Stock, email: str, alerts: bool, actor: Actor) -> None:
    """Anyone with a role adds their own address. A biologist or a manager keeps the whole list."""
    email = email.strip().lower()
    try:
        validate_email(email if len(email) <= 254 else "")
    except ValidationError:
        raise Refused([Problem(f"{shown(email)} is not an email address.", "email")]) from None
    others = stock.subscriptions.exclude(email=email)
    if not actor.rights.propose:
        if stock.subscriptions.filter(email=email).exclude(owner=actor.user).exists():
            return
        if others.filter(owner=actor.user).count() >= MOST_OF_ONES_OWN:
            raise Refused(f"You have {MOST_OF_ONES_OWN} addresses here. A manager can add more.")
    if others.count() >= MOST_ADDRESSES:
        raise Refused(f"A stock's list holds at most {MOST_ADDRESSES} addresses.")
    Subscription.objects.update_or_create(
        {"owner": actor.user, "alerts": alerts}, stock=stock, email=email
    )


def unsubscribe(subscription: Subscription, actor: Actor) -> None:
    if subscription.owner_id != actor.user.pk and not actor.rights.propose:
        raise PermissionDenied("Only a biologist or a manager can remove someone else's address.")
    subscription.delete()
