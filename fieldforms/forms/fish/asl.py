"""The form “Age-sex-length”."""

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.forms.base import HANDLING, Form
from fieldforms.forms.fish.base import CARRIED, GEARS, SELDOM, Sampled, tag_field


@c.constrained
class AslRow(Sampled):
    fish_number = c.integer("Fish #")
    time = c.time("Time")
    gear = c.text("Gear", 40, suggestions=GEARS)
    tag_applied = tag_field("Tag applied")
    punch_applied = c.flag("UOP applied", help="Upper operculum punch.")
    axillary_clip_applied = c.flag("LAA applied", help="Left axillary appendage clipped.")
    condition = c.text("Condition", 60, help="PS pre-spawn, LPS live post-spawn, D dead, or words.")
    fate = c.choice("Fate", ("released", "sacrificed", "died"), help="Released unless stated.")


FORM = Form(
    name="asl",
    title="Age-sex-length",
    row_is="a fish handled at a marking site, test fishery or weir",
    model=AslRow,
    typed="sex length_mm tag_applied tag_found adipose_clipped",
    carried=f"{CARRIED} gear punch_applied axillary_clip_applied",
    heading_order="stream_code crew",
    row_order="""fish_number date time gear sex scale_card scale_position size_class
        length_mm length_type age age_error tag_applied tag_found punch_found punch_type
        axillary_clip_found punch_applied axillary_clip_applied adipose_clipped
        head_number condition fate comments poh_mm"""
    + SELDOM,
    usual_at=(*HANDLING, Role.COUNTING),
    other_names={
        "fish_number": ["(fish|specimen)no|fish", "no|(cum|cumulative|sample|record|adult)no"],
        "tag_applied": [
            "(new|applied)(spaghetti|floy)?tag(no)?|(spaghetti|floy)?tag(no)?(applied|out)"
        ],
    },
)
