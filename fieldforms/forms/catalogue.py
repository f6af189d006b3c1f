"""The register of forms. Each is one module, with its row, its paper, its rules and its names."""

from collections.abc import Mapping
from importlib import import_module

from fieldforms.core.rules import COMMON_RULES, Rule
from fieldforms.forms.base import Form

# Cursors of the changes feed hold a place in this list, so a new form goes at its end.
MODULES = """fish.asl gillnet fishwheel fish.cwt fish.fishery_sample fish.spawning_sample tag_return
    survey tally count timing telemetry juvenile_catch tagging_log stock_sample""".split()
REGISTERED: list[Form] = [import_module(f"fieldforms.forms.{name}").FORM for name in MODULES]
FORMS = {form.name: form for form in sorted(REGISTERED, key=lambda form: form.is_timing)}
FISH_FORMS = tuple(FORMS[name] for name in ("asl", "fishery_sample", "spawning_sample"))
HEAD_FORMS = (*FISH_FORMS, FORMS["cwt"])  # those on which a head can be recorded
JUVENILE_FORMS = ("juvenile_catch", "tagging_log")
ENTRY_FORMS = tuple(form for form in FORMS.values() if not form.is_timing)
RULES = (*COMMON_RULES, *(rule for form in REGISTERED for rule in form.rules))


def rules_for(columns: Mapping[str, object]) -> list[Rule]:
    """The rules that can be judged on these columns."""
    return [rule for rule in RULES if rule.columns <= columns.keys()]
