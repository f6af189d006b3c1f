"""The form “Tags handed in”."""

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.forms.base import Form, Row
from fieldforms.forms.fish.base import tag_field


@c.constrained
class TagReturnRow(Row):
    tag_found = tag_field("Tag")
    place = c.text("Place caught", 200)
    reward_paid = c.flag("Reward paid")


FORM = Form(
    name="tag_return",
    title="Tags handed in",
    row_is="a tag handed in by a fisher",
    model=TagReturnRow,
    typed="tag_found date place reward_paid",
    carried="place",
    row_order="tag_found date place reward_paid comments species",
    words={"site": "Fishery", "date": "Date caught"},
    usual_at=(Role.INRIVER_FISHERY, Role.MARINE_FISHERY),
)
