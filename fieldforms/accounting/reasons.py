"""Why a row is left out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reason:
    code: str
    because: str  # a clause that follows "left out, as"
    # Whether the row is still a true record of one of this stock's fish, for the brood tables.
    is_ours: bool = True


UNUSABLE_DATE = Reason("unusable_date", "the imported date cannot be used", False)
FUTURE_DATE = Reason("future_date", "the date is still to come", False)
OTHER_SPECIES = Reason("other_species", "the species is not the stock's", False)
OTHER_STOCK = Reason("other_stock", "another stock reads them from these sheets", False)
OUTSIDE_SEASON = Reason("outside_season", "the date is outside this stock's season", False)
PART_OF_A_YEAR = Reason("part_of_a_year", "that run year lacks one side of New Year")
WRONG_SITE = Reason("wrong_site", "the site's role has no use for this form")
NO_SIZE_CLASS = Reason("no_size_class", "there is no size class and no usable length")
BLANK = Reason("blank", "the number is blank")
REPEATED = Reason("repeated", "another row gives the same fish")
SAMPLED_BEFORE = Reason("sampled_before", "a lower punch or slashes show an earlier sample")
RECOVERED_BEFORE = Reason("recovered_before", "the tag had been recovered already")
NO_EFFORT = Reason("no_effort", "there were no checks or sets")
LATER_YEAR = Reason("later_year", "it is not from an earlier year")
NEVER_RELEASED = Reason("never_released", "no fish had that transmitter by then")
NO_METHOD = Reason("no_method", "no method uses this form yet")

REASONS = {one.code: one for one in list(globals().values()) if isinstance(one, Reason)}
