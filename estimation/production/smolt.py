"""A brood's smolt and parr abundance, from juveniles clipped and the clips among its adults."""

import math
from dataclasses import dataclass, replace

from estimation.core.exact_limits import most_abundance
from estimation.core.messages import Message, warning
from estimation.core.quantities import Estimate, NoEstimate, product_variance, skewed

FEW_CLIPS = 7


@dataclass(frozen=True, kw_only=True)
class Tagged:
    """The juveniles of one stage: fish clipped, valid tags released, and tags recovered.

    `recovered` counts every recovery, whether or not it came from a random sample.
    """

    clipped: float = 0.0
    valid: float = 0.0
    recovered: float = 0.0


@dataclass(frozen=True)
class Juveniles:
    """A brood's smolt and, if parr were tagged, its parr and their overwinter survival.

    `parr_se_if_independent` takes smolt and survival as independent, as Weller and Evans (2012,
    equation 34) do. That counts the error of survival twice, which `parr.se` does not.
    """

    smolt: Estimate
    parr: Estimate | None = None
    overwinter_survival: Estimate | None = None
    warnings: tuple[Message, ...] = ()
    parr_se_if_independent: float | None = None


def clips_from_tags(*, stock_tags: float, clips: float, tags_decoded: float) -> float:
    """Estimate a brood's clipped adults, as all clips × its share of the decoded tags.

    Assumes that the decoded tags are a random sample of the clips.
    """
    if not 0 < tags_decoded <= clips or stock_tags > tags_decoded:
        raise NoEstimate("the tags decoded must be from the brood's own up to the clips seen")
    return stock_tags * clips / tags_decoded


def juveniles(
    *, smolt: Tagged, parr: Tagged | None = None, examined: float, clipped: float
) -> Juveniles:
    """Estimate smolt by Chapman's formula, with the brood's adults as the second event.

    Follows Weller and Evans (2012, equations 27–33). Clipped parr count as marks in proportion to
    their overwinter survival, which is the ratio of the fall and spring tags' recovery rates.
    Assumes that clipped and unclipped smolt survive and are sampled alike, that no clip is missed,
    and that fall and spring tags are recovered alike once the fish are smolt. The intervals are
    lognormal.
    """
    if not examined:
        raise NoEstimate("none of its adults has been examined")
    if not clipped:
        raise NoEstimate(f"none of the {examined:,.0f} adults examined was clipped")
    if clipped > examined:
        raise NoEstimate("more adults were clipped than examined")
    warnings = []
    if clipped < FEW_CLIPS:
        words = f"It rests on only {clipped:.0f} clipped adults, so it may be biased."
        warnings.append(warning("few_clipped_adults", words, fish=0))
    if not (parr and parr.clipped):
        marks = smolt.clipped
        if clipped > marks:
            raise NoEstimate("more clipped adults were seen than smolt were clipped")
        fish = (marks + 1) * (examined + 1) / (clipped + 1)
        variance = fish * (marks - clipped) * (examined - clipped) / ((clipped + 1) * (clipped + 2))
        found = skewed(fish - 1, math.sqrt(variance), "chapman")
        if not variance:
            found = replace(found, upper=most_abundance(marks, examined, clipped))
            words = (
                "Every adult examined was clipped, or every clipped smolt was seen again, so the "
                "SE of 0 is no measure of the error. Check that unclipped adults were recorded."
            )
            warnings.append(warning("smolt_se_of_zero", words, fish=0))
        return Juveniles(found, warnings=tuple(warnings))

    if not (parr.valid and smolt.valid and parr.recovered and smolt.recovered):
        raise NoEstimate(
            "overwinter survival needs a recovered tag from both the fall and the spring"
        )
    survival = (parr.recovered / parr.valid) / (smolt.recovered / smolt.valid)
    relative = 1 / parr.recovered + 1 / smolt.recovered
    survivors = survival * parr.clipped
    marks, inverse = survivors + smolt.clipped + 1, 1 / (clipped + 1)
    inverse_variance = inverse**4 * clipped * (1 - clipped / examined)
    variance = product_variance(marks, survivors**2 * relative, inverse, inverse_variance)
    found = skewed(
        marks * (examined + 1) * inverse - 1,
        (examined + 1) * math.sqrt(variance),
        "chapman_with_parr",
    )
    fall = found.estimate / survival
    # Parr are (parr clipped + smolt clipped ÷ survival) × adults ÷ clips, so the error of
    # survival enters once, through the second term. These are squared CVs, of independent factors.
    of_marks, of_clips = (
        ((smolt.clipped + 1) / marks) ** 2 * relative,
        inverse_variance / inverse**2,
    )
    of_parr = of_marks + of_clips + of_marks * of_clips
    if survival > 1:
        words = "Overwinter survival comes out above 1, as it can with few recoveries."
        warnings.append(warning("survival_above_one", words, fish=0))
    return Juveniles(
        found,
        skewed(fall, fall * math.sqrt(of_parr), "ratio"),
        skewed(survival, survival * math.sqrt(relative), "recovery_ratio"),
        tuple(warnings),
        fall * math.sqrt((found.se / found.estimate) ** 2 + relative),
    )
