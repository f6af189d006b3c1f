"""The form “Juvenile tagging log”."""

from django.db import models
from django.db.models import F, Q

from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.core.rules import Order
from fieldforms.forms.base import Form, Row


@c.constrained
class TaggingLogRow(Row):
    tag_code = c.text("Tag code", 20)
    injector_start = c.integer("Injector start")
    injector_end = c.integer("Injector end")
    tagged = c.integer(
        "Tagged", help="New fish, tagged and clipped. Not those that died at tagging."
    )
    retagged = c.integer("Retagged")
    recaptured_with_tags = c.integer("Recaptured, with tags")
    recaptured_without_tags = c.integer("Recaptured, no tags")
    deaths_at_tagging = c.integer("Died at tagging")
    deaths_overnight = c.integer("Died overnight")
    retention_sample = c.integer("Retention sample")
    tags_shed = c.integer("Tags shed")
    retention_pct = c.number("Retention", 0, 100, unit="%", help="If the sample is not given.")
    double_tagged = c.flag("Double tagged")
    measured = c.integer(
        "Fish measured", 1, help="If the length and weight are means. Empty is one."
    )
    fork_length_mm = c.number("Fork length", 15, 400, unit="mm")
    weight_g = c.number("Weight", 0.01, 700, unit="g")

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(tags_shed__lte=F("retention_sample")), name="tagging_shed"
            ),
            models.CheckConstraint(
                condition=Q(deaths_overnight__lte=F("tagged")), name="tagging_deaths"
            ),
        ]


FORM = Form(
    name="tagging_log",
    title="Juvenile tagging log",
    row_is="a batch of one tag code, or a fish's length and weight",
    gives="the brood tables",
    model=TaggingLogRow,
    typed=(
        "tag_code injector_start injector_end tagged deaths_overnight retention_sample tags_shed"
    ),
    carried="tag_code double_tagged",
    none_caught={"tagged": "0"},
    heading_order="crew stage brood_year air_temp_c water_temp_c river_height",
    row_order="""date tag_code injector_start injector_end tagged retagged
        recaptured_with_tags recaptured_without_tags deaths_at_tagging deaths_overnight
        retention_sample tags_shed double_tagged fork_length_mm weight_g comments measured
        retention_pct species""",
    words={"river_height": "Water depth"},
    usual_at=(Role.JUVENILE,),
    rules=[
        Order(
            "injector_end",
            "injector_start",
            "injector_end",
            "The injector's end is under its start.",
        ),
        Order(
            "tags_shed",
            "tags_shed",
            "retention_sample",
            "More tags were shed than fish were checked.",
        ),
        Order("deaths_overnight", "deaths_overnight", "tagged", "More fish died than were tagged."),
    ],
    other_names={
        "stage": ["(life)?stage|parrorsmolt"],
        "brood_year": ["brood(year)?|by"],
        "tagged": ["(no|noof|total|new)?(fish)?tagged"],
        "retagged": ["(no|noof)?(retagged|retags)"],
        "injector_start": ["(injector|machine|counter|mkiv)?(start|begin|beginning)(no|count)?"],
        "injector_end": ["(injector|machine|counter|mkiv)?(end|ending|stop)(no|count)?"],
        "recaptured_with_tags": ["recap(s|tures?|tured)?(with|w)(tags?|cwts?)"],
        "recaptured_without_tags": ["recap(s|tures?|tured)?(without|wo|no)(tags?|cwts?)"],
        "deaths_at_tagging": ["(tagging|handling)(morts?|mortalit(y|ies)|deaths)"],
        "deaths_overnight": ["(overnight|24h(ou)?r?)?(morts?|mortalit(y|ies)|deaths)"],
        "retention_sample": [
            "retention(sample|checked)(size)?|(no)?(checked|tested)(for)?retention"
        ],
        "tags_shed": ["(no|noof)?(tags)?shed|sheds|shedtags"],
        "retention_pct": ["(tag|percent|pct)?retention(percent|pct|rate)?"],
        "fork_length_mm": ["(mean|avg|average)?(fork)?length|(mean|avg)?fl"],
        "weight_g": ["(mean|avg|average)?(weight|wt)(g|grams)?"],
        "air_temp_c": ["air(temp|temperature)c?"],
    },
)
