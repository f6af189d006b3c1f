"""Changing a stored row or sheet, with the change logged."""

from typing import Any

from fieldforms.core.problems import Problem, Refused
from fieldforms.core.rules import Order
from fieldforms.core.values import as_json
from fieldforms.forms.catalogue import FORMS, rules_for
from fieldforms.models import Change, Row, Sheet
from fieldforms.sheets.services.log import Log
from fieldforms.sheets.validation import Values


def apply(log: Log, target: Row | Sheet, values: Values, sheet: Sheet) -> None:
    """Stores and logs the values that differ."""
    changed = {name: value for name, value in values.items() if getattr(target, name) != value}
    if isinstance(target, Row) and "as_written" not in values:
        changed |= _doubts_settled(target, changed)
    if not changed:
        return

    if isinstance(target, Row):
        _require_in_order(target, changed, sheet)

    def logged(name: str, value: Any) -> Any:
        return value and value.code if name == "site" else as_json(value)

    log.record(
        Change.Action.EDIT,
        sheet=sheet,
        row=target.uid if isinstance(target, Row) else None,
        before={name: logged(name, getattr(target, name)) for name in changed},
        after={name: logged(name, value) for name, value in changed.items()},
    )
    if isinstance(target, Row):
        doubts = changed.get("as_written", target.as_written) or ()
        changed |= {"changed_in": log.version, "set_aside": "date" in doubts}
    elif changed.keys() != {"reviewed"}:  # each row's record repeats the heading
        FORMS[sheet.form].model.objects.filter(sheet=sheet).update(changed_in=log.version)
    for name, value in (changed | {"version": log.version}).items():
        setattr(target, name, value)
    target.save(update_fields=[*changed, "version"])
    touch(log, sheet)


def _require_in_order(row: Row, changed: Values, sheet: Sheet) -> None:
    """An import or its undoing changes only some of a row's values, which may not suit the rest."""
    for rule in rules_for(FORMS[sheet.form].columns):
        after = {name: changed.get(name, getattr(row, name)) for name in rule.columns}
        if isinstance(rule, Order) and rule.broken(after):
            raise Refused([Problem(rule.message, rule.field, row.position, str(sheet))])


def from_log(model: type[Row] | type[Sheet], logged: Values) -> Values:
    """Logged values as their fields hold them."""
    fields: dict[str, Any] = {name: model._meta.get_field(name) for name in logged}
    return {name: fields[name].to_python(value) for name, value in logged.items()}


def _doubts_settled(row: Row, changed: Values) -> Values:
    """A new value ends the doubt about the old one."""
    remaining = {name: text for name, text in (row.as_written or {}).items() if name not in changed}
    return {} if remaining == (row.as_written or {}) else {"as_written": remaining or None}


def touch(log: Log, sheet: Sheet) -> None:
    if sheet.version != log.version:
        sheet.version = log.version
        sheet.save(update_fields=["version"])
