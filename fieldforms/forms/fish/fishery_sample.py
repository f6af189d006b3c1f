"""The form “Fishery sample”."""

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.core.rules import Order
from fieldforms.forms.base import Form
from fieldforms.forms.fish.base import CARRIED, SCALE_BOOK, SELDOM, Recovered


@c.constrained
class FisherySampleRow(Recovered):
    pass


FORM = Form(
    name="fishery_sample",
    title="Fishery sample",
    row_is="a harvested fish that was examined",
    model=FisherySampleRow,
    typed="length_mm adipose_clipped sex tag_found",
    carried=CARRIED,
    heading_order="crew sampled_on",
    row_order="""date scale_card scale_position length_mm length_type poh_mm
        axillary_clip_found adipose_clipped size_class sex punch_found punch_type
        lower_punch tag_found head_number age age_error comments"""
    + SELDOM,
    words=SCALE_BOOK | {"site": "Fishery", "date": "Catch day"},
    usual_at=(Role.INRIVER_FISHERY, Role.MARINE_FISHERY, Role.TEST_FISHERY),
    rules=[
        Order("sampled_on", "date", "sampled_on", "A catch cannot be sampled before it is caught.")
    ],
    other_names={"sampled_on": ["daysampled", "samplingday", "datesampled|sampl(e|ing)date"]},
)
