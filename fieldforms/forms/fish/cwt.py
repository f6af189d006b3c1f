"""The form “Coded wire tag sampling”."""

from django.db import models
from django.db.models import F, Q

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.core.rules import Order
from fieldforms.forms.base import HANDLING, Form
from fieldforms.forms.fish.base import Measured


@c.constrained
class CwtRow(Measured):
    """A species' totals, one head, or both."""

    checked = c.integer("Checked for clips")
    clips_seen = c.integer("Clips seen")
    all_checked = c.flag("All checked")

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(clips_seen__lte=F("checked")), name="cwt_clips")
        ]


FORM = Form(
    name="cwt",
    title="Coded wire tag sampling",
    row_is="a species' totals, or one head",
    gives="the brood tables",
    model=CwtRow,
    typed="checked clips_seen head_number length_mm adipose_clipped sex",
    carried="length_type",
    none_caught={"checked": "0"},
    heading_order="""sample_number sample_source sample_type crew district subdistrict
        water_type stream_code""",
    row_order="""date species checked clips_seen all_checked head_number length_mm
        length_type size_class adipose_clipped sex tag_code tag_status comments
        second_tag""",
    words={"crew": "Samplers", "stream_code": "Stream number", "adipose_clipped": "Clip"},
    usual_at=(*HANDLING, Role.COUNTING, Role.SPAWNING_GROUNDS),
    rules=[
        Order("clips_seen", "clips_seen", "checked", "More clips were seen than fish were checked.")
    ],
)
