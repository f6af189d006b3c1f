"""The form “Gillnet effort”."""

from fieldforms.core import columns as c
from fieldforms.forms.base import HANDLING, Effort, Form


@c.constrained
class GillnetRow(Effort):
    start_time = c.time("Start")
    end_time = c.time("End")
    processing_minutes = c.number("Process time", 0, 1440, unit="min")
    sets = c.integer("Sets", 0, 1000)
    hours_fished = c.number("Hours fished", 0, 240, help="If empty: time on site less processing.")
    other_species = c.text("Other species", 200)


FORM = Form(
    name="gillnet",
    title="Gillnet effort",
    row_is="a spell of fishing",
    gives="catch per effort",
    model=GillnetRow,
    typed="start_time end_time processing_minutes sets caught",
    none_caught={"caught": "0"},
    heading_order="crew water_temp_c river_height tide weather mesh",
    row_order="""date start_time end_time processing_minutes sets hours_fished caught
        other_species comments species""",
    usual_at=HANDLING,
    other_names={
        "sets": ["(noof|no)?(sets|drifts)"],
        "hours_fished": [
            "(effort|fishing|soak|total)?(hours|hrs)(fished|fishing)?|(fishing|soak)time(hours|hrs|h)"
        ],
        "mesh": ["mesh(size)?"],
    },
)
