"""Reading fits, for the pages that show them."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpRequest

from escapement.fits.models import Fit
from escapement.inseason.selectors import season_state
from escapement.reports.blocks import Json, sentence, table, text
from estimation.core.messages import Message, warning
from estimation.core.quantities import Estimate
from estimation.core.sampling import MOST_R_HAT, se_of_median
from fieldforms.models import Season

MOST_LISTED = 10


def fits_state(season: Season) -> str:
    """The season's state, which also changes as a fit goes on."""
    working = season.fits.filter(state__in=Fit.WORKING).values_list("pk", "progress")
    return season_state(season) + "".join(f".{pk}:{done:.2f}" for pk, done in working)


def fits_shown(
    request: HttpRequest, season: Season, kind: str, *, of_stock: bool = False
) -> dict[str, Any]:
    """The recent fits, and the one that `?fit=` names, or else the last to have ended."""
    fits = Fit.objects.filter(season__stock=season.stock_id) if of_stock else season.fits.all()
    fits = fits.filter(kind=kind).select_related("author")
    asked = request.GET.get("fit", "")
    ended = fits.exclude(state__in=Fit.WORKING)
    if asked and not (asked.isdecimal() and len(asked) < 12 and (ended := ended.filter(pk=asked))):
        raise Http404("This season has no such fit.")
    return {
        "fits": list(fits.defer("inputs", "output").reverse()[:MOST_LISTED]),
        "fit": ended.last(),
    }


def fit_messages(fit: Fit) -> list[Message]:
    """A fit that was stored before messages had codes holds only the text of its warnings."""
    if "messages" not in fit.output:
        return [warning("uncoded", words) for words in fit.output.get("warnings", ())]
    return [Message(one["text"], one["code"], one["level"], 0) for one in fit.output["messages"]]


def stored_median(stored: Json) -> Estimate:
    """With its SE from its interval, since an older fit holds the draws' standard deviation."""
    return replace(Estimate(**stored), se=se_of_median(stored["lower"], stored["upper"]))


def convergence_blocks(fit: Fit) -> list[Json | None]:
    if fit.state == Fit.State.FAILED:
        return [
            text(
                warning("fit_failed", sentence(f"There is no fit: {fit.faults[0]}")), tone="warning"
            )
        ]
    found = fit.output["convergence"]
    verdict = f"This fit has not converged, and is not used: {'; '.join(fit.faults)}."
    return [
        text(warning("fit_not_converged", verdict), tone="warning") if fit.faults else None,
        table(
            f"{fit.kind}_convergence",
            "Convergence",
            {
                "converged": "Converged",
                "effective_draws": "Effective draws|0",
                "r_hat": "R-hat|3",
                "divergences": "Divergences|0",
                "draws": "Draws|0",
            },
            [
                [
                    "no" if fit.faults else "yes",
                    *map(found.get, ("ess", "r_hat", "divergences", "draws")),
                ]
            ],
            f"It needs {found['wanted']:,} effective draws, R-hat under {MOST_R_HAT}, and no more "
            "than one divergence in 1,000 draws.",
        ),
    ]
