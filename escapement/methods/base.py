"""What an assessment method declares to the product, and what its report sections are given."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from escapement.calculators.base import Calculator
from escapement.reports.blocks import Json
from estimation.assessment.final import Postseason
from estimation.composition.age_sex_length import AgeSexLength
from estimation.core.sizes import SizeClasses
from estimation.season import methods
from estimation.season.ledger import Ledger
from estimation.season.observations import Role, SeasonData
from fieldforms.checks.run import Check
from fieldforms.models import PastFigure, Season
from fieldforms.seasons.models.analysis import Choice


@dataclass(frozen=True, kw_only=True)
class Assessed:
    """A season with its estimates, as a report's sections take it."""

    season: Season
    ledger: Ledger
    found: Postseason
    composition: AgeSexLength
    final: Json  # as it is stored, with the findings among its warnings
    sizes: SizeClasses
    choices: Sequence[Choice]
    past: Sequence[PastFigure]

    @property
    def data(self) -> SeasonData:
        return self.ledger.season


@dataclass(frozen=True)
class Section:
    """A section of the postseason report. With a `tab`, it has a page of its own too."""

    name: str
    title: str
    blocks: Callable[[Assessed], Iterable[Json | None]]
    tab: str = ""
    empty: str = ""  # what its page says while it has nothing


@dataclass(frozen=True, kw_only=True)
class Method:
    """The set-up pages, the choices, `calculate` and the report are built from these."""

    statistics: methods.Method  # with its estimators
    title: str
    about: str
    roles: Sequence[Role]  # a site of one of these puts it to use
    forms: Sequence[str]
    settings: Sequence[str] = ()  # a season's columns, and its tables
    checks: Sequence[Check] = ()
    findings: Mapping[str, str] = field(default_factory=dict)  # their kinds, with titles
    warnings_about: Mapping[str, str] = field(default_factory=dict)  # a code, and its rows' form
    calculators: Mapping[str, Calculator]
    sections: Sequence[Section]
    # Pages beyond its sections', by their tabs: the dotted path of a view.
    pages: Mapping[str, str] = field(default_factory=dict)

    @property
    def tabs(self) -> dict[str, str]:
        """The name of each of its pages, by the words on its tab."""
        of_sections = {one.tab: one.name for one in self.sections if one.tab}
        return of_sections | {tab: view.rpartition(".")[2] for tab, view in self.pages.items()}


def of_class(name: str) -> str:
    """`large fish`, or just `fish` where a season has one class called all."""
    return "fish" if name == "all" else f"{name} fish"


def managed_first(found: Postseason) -> list[str]:
    """The managed class, and then from the largest those of which any fish was seen."""
    others = [
        name
        for name, evidence in reversed(found.evidence.items())
        if name != found.size_class
        and (
            evidence.handled.marked
            or any(evidence.handled.examined.values())
            or found.finals[name].passage
        )
    ]
    return [found.size_class, *others]
