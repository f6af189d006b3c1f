"""The form “Juvenile catch”."""

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.forms.base import Effort, Form

GEARS = ("minnow trap", "beach seine", "fyke trap", "screw trap", "inclined plane trap")


@c.constrained
class JuvenileCatchRow(Effort):
    gear = c.text("Gear", 40, suggestions=GEARS)
    trap = c.text("Trap or set #", 40)
    checks = c.integer("Checks or sets", 0, 100_000, help="If the row is a total. Empty is one.")
    start_time = c.time("Set")
    end_time = c.time("Pulled")
    place = c.text("Position", 200)
    habitat = c.text("Bank or channel", 40, suggestions=("left bank", "right bank", "side channel"))
    other_species = c.text("Other species", 200)


FORM = Form(
    name="juvenile_catch",
    title="Juvenile catch",
    row_is="one trap check or set, or a total of several",
    gives="catch per effort",
    model=JuvenileCatchRow,
    typed="trap caught",
    carried="gear habitat",
    none_caught={"caught": "0"},
    heading_order="crew",
    row_order="""date gear trap start_time end_time place habitat caught other_species
        checks comments species""",
    usual_at=(Role.JUVENILE,),
    other_names={
        "trap": ["(trap|set|haul)(no)?"],
        "checks": ["(noof|no)?(traps|sets|hauls)(checked|fished)?|trapchecks"],
        "habitat": ["bank|channel|bankorchannel|habitat(type)?"],
    },
)
