"""Base for records that are never deleted."""

from typing import Any, NoReturn

from django.db import models


class NeverDeleted(Exception):
    def __init__(self) -> None:
        super().__init__("What was observed is kept. Void it instead of deleting it.")


class KeptQuerySet(models.QuerySet):
    def delete(self) -> NoReturn:
        raise NeverDeleted


class Kept(models.Model):
    objects = models.Manager.from_queryset(KeptQuerySet)()

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise NeverDeleted
