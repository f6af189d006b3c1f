"""People's roles and API tokens, each for one stock."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.core import columns as c
from fieldforms.core.kept import Kept
from fieldforms.seasons.models.seasons import Stock

CREW, BIOLOGIST, MANAGER, PARTNER = ROLES = ("crew", "biologist", "manager", "partner")


@c.constrained
class Membership(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    stock = models.ForeignKey(Stock, models.CASCADE, related_name="memberships")
    role = c.choice("Role", ROLES, required=True)
    party = c.text("Party", 40, help="For which a manager signs.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "stock", "role"], name="role_once")]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} for {self.stock}"


class RoleChange(Kept):
    """A role given or taken away. With no author, it was done by a command."""

    stock = models.ForeignKey(Stock, models.PROTECT, related_name="role_changes")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    role = models.CharField(max_length=30)
    party = models.CharField(max_length=40, blank=True)
    given = models.BooleanField()
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        role = self.role + f" for {self.party}" * bool(self.party)
        return f"{self.user} {'became' if self.given else 'is no longer'} {role}"


class AgencyIdentity(models.Model):
    """Who an account is at the agency's OpenID Connect provider."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identity")
    issuer = models.CharField(max_length=255)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="identity_once")]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"


class TokenScope(models.Model):
    """What a token is for. It never does more than its owner's roles allow."""

    token = models.OneToOneField(settings.KNOX_TOKEN_MODEL, models.CASCADE, related_name="scope")
    stock = models.ForeignKey(Stock, models.CASCADE, related_name="tokens")
    name = c.text("What it is for", required=True, help="Such as: weekly report script.")
    read_only = c.boolean("Read only", default=True)

    def __str__(self) -> str:
        return self.name
