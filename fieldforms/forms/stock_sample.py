"""The form “Genetic stock shares”."""

from fieldforms.core import columns as c
from fieldforms.core.rules import Order
from fieldforms.forms.base import Form, Row


@c.constrained
class StockSampleRow(Row):
    last_day = c.date("Last day", help="Of the period that begins on the row's date.")
    group = c.text("Stock group")
    share = c.number("Share", 0, 1, help="As a fraction, such as 0.25.")
    share_se = c.number("SE of the share", 0, 1)
    fish_typed = c.integer("Fish typed", help="In the whole period.")


FORM = Form(
    name="stock_sample",
    title="Genetic stock shares",
    row_is="a stock group's share of one period's fish",
    model=StockSampleRow,
    typed="group share share_se",
    carried="last_day fish_typed",
    row_order="date last_day group share share_se fish_typed comments species",
    rules=[Order("last_day", "date", "last_day", "The period's last day is before its first.")],
)
