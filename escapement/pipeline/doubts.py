"""An estimate's messages: the estimators' own, and the findings that could move it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from escapement.inseason.document import MessageEntry, Said
from escapement.methods.register import METHODS
from escapement.pipeline.stages import Stages
from estimation.assessment.weekly import WeekToDate
from estimation.core.messages import Message, note, warning, warnings_among
from estimation.core.quantities import Estimate
from estimation.season.observations import Role
from estimation.season.passage import Abundance
from estimation.season.stakes import Worth
from fieldforms.accounting.reasons import OTHER_STOCK
from fieldforms.checks.base import DraftFinding
from fieldforms.checks.run import MOST_ROWS
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Finding

NOTABLE = 0.01  # of an estimate: the findings of one kind are a warning from this much at stake
MOST_QUOTED = 3
FORM_OF = {code: form for method in METHODS for code, form in method.warnings_about.items()}


@dataclass(frozen=True)
class Weighed:
    draft: DraftFinding
    finding: Finding
    fish: float


class Doubts:
    def __init__(self, stages: Stages) -> None:
        self.stages, self.data, season = stages, stages.accounted.ledger.season, stages.read.season
        self.checked, self.dismissals = stages.checked or (), stages.read.dismissals
        # Written out, since `reverse` would load every view into the worker.
        self.pages = f"/stocks/{season.stock.code}/{season.year}/"
        self.left_out = {
            form.form: [
                note("rows_left_out", f"{FORMS[form.form].title}: {one.message}")
                for one in form.left_out
                if one.code != OTHER_STOCK.code
            ]
            for form in stages.accounted.summary
        }

    def of_week(self, week: WeekToDate, own: Sequence[Message]) -> Said:
        """The last week also has the findings that are dated after it."""
        passed = week.passage
        worth = Worth() if passed.counted_days else self._of_marks(passed, week.corrected)
        sites = self.data.sites
        grounds = {code for code, site in sites.items() if site.role is Role.SPAWNING_GROUNDS}
        weighed = [
            Weighed(draft, finding, (Worth() if draft.site in grounds else worth).of(draft.stake))
            for draft, finding in self.checked
            if draft.date <= week.through or week is self.stages.weeks[-1]
        ]
        return self._said([*own, *self.left_out.get("timing", ())], weighed, week.corrected)

    def of_season(self, own: Sequence[Message], estimate: Estimate | None) -> Said:
        left_out = [one for form in self.left_out.values() for one in form]
        of_sites = [one for one in self.against_the_season() if one.draft.site]  # not run timing
        return self._said([*own, *left_out], of_sites, estimate)

    def against_the_season(self) -> list[Weighed]:
        """Each finding, with the fish of the season's estimate that it puts at stake."""
        worth = Worth(surveyed=1)
        if found := self.stages.found:
            final = found.finals[found.size_class]
            by_marks = self._of_marks(final.inputs, final.escapement)
            worth = final.worth or replace(by_marks, surveyed=final.basis is None)
        return [Weighed(draft, finding, worth.of(draft.stake)) for draft, finding in self.checked]

    def _of_marks(self, inputs: Abundance, estimate: Estimate | None) -> Worth:
        """Until there is an estimate, a mark is taken to stand for itself alone."""
        if not any(site.role is Role.MARKING for site in self.data.sites.values()):
            return Worth()
        fish = estimate.estimate if estimate else 0
        names = ("marked", "examined", "recaptured")
        return Worth(**{name: max(1, fish / (getattr(inputs, name) + 1)) for name in names})

    def _said(
        self, own: Sequence[Message], weighed: Sequence[Weighed], estimate: Estimate | None
    ) -> Said:
        """`notes` has every text, with the warnings last. `messages` has the warnings first."""
        entries = dict(self._findings(weighed, estimate.estimate if estimate else 0))
        every = list(dict.fromkeys([*own, *entries]))
        warnings, notes = warnings_among(every), [one for one in every if one.level == "note"]
        return Said(
            notes=[one.text for one in (*notes, *warnings)],
            warnings=[one.text for one in warnings],
            messages=[entries.get(one) or self._linked(one) for one in (*warnings, *notes)],
        )

    def _linked(self, message: Message) -> MessageEntry:
        form = f"?form={FORM_OF[message.code]}#rows" if message.code in FORM_OF else ""
        url = f"{self.pages}postseason/accounting/{form}" if message.level == "warning" else None
        return _entry(message, url)

    def _findings(
        self, weighed: Sequence[Weighed], fish: float
    ) -> Iterator[tuple[Message, MessageEntry]]:
        kinds = defaultdict(list)
        for one in sorted(weighed, key=lambda one: (-one.fish, one.draft.date, one.draft.message)):
            if one.fish:
                kinds[one.draft.kind, one.finding.key in self.dismissals].append(one)
        for (kind, dismissed), group in sorted(kinds.items()):
            total = sum(one.fish for one in group)
            unknown = any(one.draft.stake.unknown for one in group)
            if total < NOTABLE * fish and not unknown and not any(o.draft.left_out for o in group):
                continue
            words = _in_words(group, None if unknown else total)
            message = warning(kind, words, fish=None if unknown else total)
            if dismissed:
                why = self.dismissals[group[0].finding.key].rstrip(".")
                message = note("dismissed", f"{words} A biologist dismissed this: “{why}”.")
            rows = [row for one in group for row in one.finding.rows][:MOST_ROWS]
            url = f"{self.pages}findings/?kind={kind}{'&dismissed' * dismissed}"
            yield message, _entry(message, url, rows)


def _entry(message: Message, url: str | None, rows: Sequence[dict[str, str]] = ()) -> MessageEntry:
    fish = message.fish and max(1, round(message.fish))
    return MessageEntry(message.code, message.level, message.text, fish, url, rows)


def _in_words(group: Sequence[Weighed], fish: float | None) -> str:
    """The largest findings of one kind, and how the estimate treats them."""
    quoted = group if len(group) <= MOST_QUOTED else group[:1]
    said = [one.draft.message for one in quoted]
    said += dict.fromkeys(one.draft.meanwhile for one in quoted)
    if more := len(group) - len(quoted):
        stake = f", with about {fish:,.0f} fish at stake in all" if fish else ""
        said.append(f"There are {more:,} more like it{stake}.")
    return " ".join(said)
