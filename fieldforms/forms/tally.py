"""The form “Daily tally”."""

from django.db import models
from django.db.models import F, Q

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.core.rules import Order
from fieldforms.forms.base import HANDLING, Form, Row


@c.constrained
class TallyRow(Row):
    size_class = c.text("Size class", 30, kind="size_class")
    harvested = c.integer("Harvested", help="The whole catch, sampled fish included.")
    harvested_se = c.number("Harvest SE", 0, 1e9, help="Where the catch is itself an estimate.")
    marked = c.integer("Marked", help="Only fish that are on no other form.")
    examined = c.integer("Examined", help="Only fish on no other form; includes recaptures.")
    recaptured = c.integer("Recaptured", help="Only fish that are on no other form.")
    marked_on = c.date("Marked on", help="The day on which this row's recaptures were marked.")

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(marked_on__lte=F("date")), name="tally_marked_first")
        ]


FORM = Form(
    name="tally",
    title="Daily tally",
    row_is="a day's totals for one size class; rows add up",
    model=TallyRow,
    typed="size_class harvested marked examined recaptured",
    none_caught={"examined": "0"},
    row_order="""date size_class harvested harvested_se marked examined recaptured
        marked_on comments species""",
    usual_at=(Role.INRIVER_FISHERY, Role.MARINE_FISHERY, *HANDLING, Role.SPAWNING_GROUNDS),
    rules=[
        Order("marked_on", "marked_on", "date", "Fish cannot be marked after they are recaptured.")
    ],
    other_names={
        "harvested": ["(total)?(harvest|catch|landings)"],
        "marked": ["(no|noof)?(marked|marks|tagged|tagsout|tagsapplied)"],
        "examined": ["(no|noof)?(examined|inspected|sampled|checked)"],
        "recaptured": ["(no|noof)?(recaptured|recaptures|recaps|recovered|recoveries)"],
    },
)
