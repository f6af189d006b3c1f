"""The models that other modules use, from their subjects. Django finds them all through here."""

# ruff: noqa: F401

from fieldforms.checks.models import Finding
from fieldforms.forms import catalogue
from fieldforms.forms.base import Row
from fieldforms.importing.models import Import, Profile
from fieldforms.people.models import AgencyIdentity, Membership, RoleChange, TokenScope
from fieldforms.seasons.models import analysis, timing, treaty
from fieldforms.seasons.models.history import AdoptedGoal, PastFigure
from fieldforms.seasons.models.seasons import Season, Site, SizeClass, Stock
from fieldforms.sheets.models.log import Change
from fieldforms.sheets.models.sheets import Sheet

__path__: list[str] = []  # it was a package, whose modules still import
