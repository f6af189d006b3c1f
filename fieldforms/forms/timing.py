"""The form “Past run timing”."""

from fieldforms.core import columns as c
from fieldforms.forms.base import Form, Row


@c.constrained
class TimingRow(Row):
    passage = c.number("Passage", 0, 1e12, help="A day's passage, or any index of it.")


FORM = Form(
    name="timing",
    title="Past run timing",
    row_is="a day's passage, or any index of it, in a past year",
    gives="the projection",
    model=TimingRow,
    typed="date passage",
    row_order="date passage comments species",
)
