"""The form “Fish wheel effort”."""

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.forms.base import Effort, Form


@c.constrained
class FishwheelRow(Effort):
    wheel = c.text("Wheel", 40)
    hours_turning = c.number("Hours turning", 0, 24)
    shutdowns = c.text("Shutdowns", 200)


FORM = Form(
    name="fishwheel",
    title="Fish wheel effort",
    row_is="a wheel's day",
    gives="catch per effort",
    model=FishwheelRow,
    typed="wheel hours_turning caught",
    none_caught={"caught": "0"},
    heading_order="crew water_temp_c river_height",
    row_order="date wheel hours_turning shutdowns caught comments species",
    usual_at=(Role.MARKING,),
    other_names={
        "hours_turning": [
            "(effort|wheel|total)?(hours|hrs)(turning|fished|operated|run|running|spun)?"
        ],
        "wheel": ["(fish)?wheel(no)?|fw"],
    },
)
