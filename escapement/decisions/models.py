from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from escapement.inseason.models import Result
from fieldforms.core.kept import Kept
from fieldforms.models import Season, Stock


class Proposal(Kept):
    """A week's estimate, frozen when it is proposed. Only its state ever changes."""

    class State(models.TextChoices):
        PROPOSED = "proposed"
        PUBLISHED = "published"
        WITHDRAWN = "withdrawn"

    season = models.ForeignKey(Season, models.PROTECT, related_name="proposals")
    serial_week = models.PositiveSmallIntegerField()
    revision = models.PositiveSmallIntegerField()  # 0 for the week's first publication
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")  # its inputs
    week = models.JSONField()  # as the estimates document had it
    changes = models.JSONField(null=True)  # since the revision before
    bulletin = models.JSONField()
    parties = models.JSONField()  # who must agree; one empty name where there is no treaty
    note = models.TextField(blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.PROPOSED)
    published_at = models.DateTimeField(null=True)
    withdrawn_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["serial_week", "revision", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["season", "serial_week", "revision"],
                condition=~Q(state="withdrawn"),
                name="revision_once",
            )
        ]

    def __str__(self) -> str:
        return f"Week {self.week['stat_week']}" + f", revision {self.revision}" * bool(
            self.revision
        )


class Agreement(Kept):
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="agreements")
    party = models.CharField(max_length=40, blank=True)
    manager = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["proposal", "party"], name="party_agrees_once"),
            models.UniqueConstraint(fields=["proposal", "manager"], name="manager_agrees_once"),
        ]

    def __str__(self) -> str:
        return self.manager.username + f" for {self.party}" * bool(self.party)


class Notice(Kept):
    """A bulletin or an alert. Its key keeps it from being raised twice."""

    class Kind(models.TextChoices):
        BULLETIN = "bulletin"
        CHANCE_FELL = "chance_fell"
        CHANCE_ROSE = "chance_rose"
        SILENCE = "silence"

    season = models.ForeignKey(Season, models.PROTECT, related_name="notices")
    kind = models.CharField(max_length=12, choices=Kind)
    key = models.CharField(max_length=80)
    text = models.TextField()
    proposal = models.ForeignKey(Proposal, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["season", "kind", "key"], name="notice_once")
        ]

    def __str__(self) -> str:
        return self.text


class Subscription(models.Model):
    """It holds for as long as its owner has a role on the stock."""

    stock = models.ForeignKey(Stock, models.CASCADE, related_name="subscriptions")
    email = models.EmailField()
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    alerts = models.BooleanField(default=True)  # as well as bulletins

    class Meta:
        ordering = ["email"]
        constraints = [models.UniqueConstraint(fields=["stock", "email"], name="subscribed_once")]

    def __str__(self) -> str:
        return self.email


class Delivery(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        HANDING_OVER = "handing_over", "not confirmed"  # never sent again: it may have gone
        SENT = "sent"
        FAILED = "failed"

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="deliveries")
    email = models.EmailField()
    state = models.CharField(max_length=12, choices=State, default=State.WAITING, db_index=True)
    tries = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    error = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["notice", "email"], name="delivered_once")]

    def __str__(self) -> str:
        return f"notice {self.notice_id} to {self.email}"
