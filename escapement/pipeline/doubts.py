"""An estimate's messages: the estimators' own, and the findings that could move it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from escapement.reports.blocks import Json
from estimation.assessment.final import Postseason
from estimation.core.messages import Message, message_json, note, warning, warnings_among
from estimation.core.quantities import Estimate
from estimation.projection.inseason import InseasonProjection
from estimation.season.observations import Role, SeasonData
from estimation.season.passage import Abundance
from estimation.season.stakes import Worth
from fieldforms.checks.base import DraftFinding
from fieldforms.checks.run import MOST_ROWS
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Finding, Season

NOTABLE = 0.01  # of an estimate: the findings of one kind are a warning from this much at stake
MOST_QUOTED = 3
# The estimators' warnings that are about one form's rows.
FORM_OF = {"much_filled": "count", "days_not_filled": "count", "count_and_marks": "count"}
FORM_OF |= {"catch_not_sampled": "tally", "index_incomplete": "survey"}


@dataclass(frozen=True)
class Weighed:
    draft: DraftFinding
    finding: Finding
    fish: float


class Doubts:
    def __init__(
        self,
        season: Season,
        data: SeasonData,
        checked: Sequence[tuple[DraftFinding, Finding]],
        dismissals: Mapping[str, str],
        accounting: Sequence[Json],
    ) -> None:
        """`dismissals` has the reason for each dismissed finding, by its key."""
        self.data, self.checked, self.dismissals = data, checked, dismissals
        # Written out, since `reverse` would load every view into the worker.
        self.pages = f"/stocks/{season.stock.code}/{season.year}/"
        self.left_out = {
            form["form"]: [
                note("rows_left_out", f"{FORMS[form['form']].title}: {one['message']}")
                for one in form["left_out"]
            ]
            for form in accounting
        }

    def of_week(
        self, outlook: InseasonProjection, own: Sequence[Message], *, is_last: bool
    ) -> Json:
        """The last week also has the findings that are dated after it."""
        passed, through = outlook.week.passage, dt.date.max if is_last else outlook.week.through
        worth = Worth() if passed.counted_days else self._of_marks(passed, outlook.passage)
        sites = self.data.sites
        grounds = {code for code, site in sites.items() if site.role is Role.SPAWNING_GROUNDS}
        weighed = [
            Weighed(draft, finding, (Worth() if draft.site in grounds else worth).of(draft.stake))
            for draft, finding in self.checked
            if draft.date <= through
        ]
        return self._written([*own, *self.left_out.get("timing", ())], weighed, outlook.passage)

    def of_final(self, found: Postseason, own: Sequence[Message]) -> Json:
        """It also gives each finding its fish at stake."""
        final = found.finals[found.size_class]
        worth = self._of_marks(final.inputs, final.escapement)
        if final.basis == "count":
            worth = Worth()
        elif final.basis == "survey":
            factor = next(one.factor for one in found.expansions if one.escapement)
            worth = Worth(surveyed=factor.estimate if factor else 1)
        elif final.basis is None:
            worth = replace(worth, surveyed=1)
        weighed = [
            Weighed(draft, finding, worth.of(draft.stake)) for draft, finding in self.checked
        ]
        for one in weighed:
            one.finding.fish = None if one.fish and one.draft.stake.unknown else round(one.fish)
        left_out = [one for form in self.left_out.values() for one in form]
        of_this_year = [one for one in weighed if one.draft.site]  # and not of the run timing
        return self._written([*own, *left_out], of_this_year, final.escapement or final.passage)

    def _of_marks(self, inputs: Abundance, estimate: Estimate | None) -> Worth:
        """Until there is an estimate, a mark is taken to stand for itself alone."""
        if not any(site.role is Role.MARKING for site in self.data.sites.values()):
            return Worth()
        fish = estimate.estimate if estimate else 0
        names = ("marked", "examined", "recaptured")
        return Worth(**{name: max(1, fish / (getattr(inputs, name) + 1)) for name in names})

    def _written(
        self, own: Sequence[Message], weighed: Sequence[Weighed], estimate: Estimate | None
    ) -> Json:
        """`notes` has every text, with the warnings last. `messages` has the warnings first."""
        links = dict(self._findings(weighed, estimate.estimate if estimate else 0))
        every = list(dict.fromkeys([*own, *links]))
        warnings, notes = warnings_among(every), [one for one in every if one.level == "note"]
        return {
            "notes": [one.text for one in (*notes, *warnings)],
            "warnings": [one.text for one in warnings],
            "messages": [
                message_json(one)
                | {"fish": one.fish and max(1, round(one.fish))}
                | (links.get(one) or self._link(one))
                for one in (*warnings, *notes)
            ],
        }

    def _link(self, message: Message) -> Json:
        form = f"?form={FORM_OF[message.code]}#rows" if message.code in FORM_OF else ""
        url = f"{self.pages}postseason/accounting/{form}" if message.level == "warning" else None
        return {"url": url, "rows": []}

    def _findings(self, weighed: Sequence[Weighed], fish: float) -> Iterator[tuple[Message, Json]]:
        kinds = defaultdict(list)
        for one in sorted(weighed, key=lambda one: (-one.fish, one.draft.date, one.draft.message)):
            if one.fish:
                kinds[one.draft.kind, one.finding.key in self.dismissals].append(one)
        for (kind, dismissed), group in sorted(kinds.items()):
            total, unknown = (
                sum(one.fish for one in group),
                any(o.draft.stake.unknown for o in group),
            )
            if total < NOTABLE * fish and not unknown and not any(o.draft.left_out for o in group):
                continue
            words = _in_words(group, None if unknown else total)
            message = warning(kind, words, fish=None if unknown else total)
            if dismissed:
                why = self.dismissals[group[0].finding.key].rstrip(".")
                message = note("dismissed", f"{words} A biologist dismissed this: “{why}”.")
            rows = [row for one in group for row in one.finding.rows][:MOST_ROWS]
            url = f"{self.pages}findings/?kind={kind}{'&dismissed' * dismissed}"
            yield message, {"url": url, "rows": rows}


def _in_words(group: Sequence[Weighed], fish: float | None) -> str:
    """The largest findings of one kind, and how the estimate treats them."""
    quoted = group if len(group) <= MOST_QUOTED else group[:1]
    said = [one.draft.message for one in quoted]
    said += dict.fromkeys(one.draft.meanwhile for one in quoted)
    if more := len(group) - len(quoted):
        stake = f", with about {fish:,.0f} fish at stake in all" if fish else ""
        said.append(f"There are {more:,} more like it{stake}.")
    return " ".join(said)
