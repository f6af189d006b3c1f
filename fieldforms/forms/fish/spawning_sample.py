"""The form “Spawning grounds sample”."""

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.forms.base import Form
from fieldforms.forms.fish.base import CARRIED, GEARS, SCALE_BOOK, SELDOM, Recovered


@c.constrained
class SpawningSampleRow(Recovered):
    gear = c.text("Gear", 40, suggestions=GEARS)
    spawn_stage = c.choice("Spawn stage", {s: f"{s}-spawn" for s in ("pre", "mid", "post")})
    condition = c.choice("Condition", ("active", "moribund", "carcass"))
    tag_scar = c.flag("Tag scar")


FORM = Form(
    name="spawning_sample",
    title="Spawning grounds sample",
    row_is="a fish examined on the spawning grounds",
    model=SpawningSampleRow,
    typed="sex adipose_clipped length_mm tag_found",
    carried=f"{CARRIED} gear spawn_stage condition tag_scar",
    heading_order="stream_code crew",
    row_order="""date gear sex punch_found punch_type lower_punch axillary_clip_found
        adipose_clipped scale_card scale_position length_mm length_type poh_mm size_class
        age age_error spawn_stage condition tag_found tag_scar head_number comments"""
    + SELDOM,
    words=SCALE_BOOK,
    usual_at=(Role.SPAWNING_GROUNDS,),
)
