"""The estimates route."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from escapement.inseason.selectors import estimates_document
from escapement.pipeline.document import weeks_table
from fieldforms.checks.api import FINDING
from fieldforms.web.api import SeasonView
from fieldforms.web.downloads import as_file
from fieldforms.web.schemas import (
    ANY_OBJECT,
    BOOLEAN,
    DATE,
    INTEGER,
    MOMENT,
    NUMBER,
    TEXT,
    list_of,
    object_of,
    or_null,
)
from fieldforms.web.tables import RENDERERS, or_as_a_table

_BOUNDS = {"estimate": NUMBER, "se": NUMBER, "lower": NUMBER, "upper": NUMBER, "method": TEXT}
QUANTITY = or_null(object_of(_BOUNDS, {"lower_80": NUMBER, "upper_80": NUMBER})) | {
    "description": "With its 95% interval, or null with the reason in `notes`."
}
_ESTIMATES = dict.fromkeys(("passage", "terminal_run", "escapement"), QUANTITY)
_INPUTS = {"marked": INTEGER, "marks_lost": NUMBER, "examined": INTEGER, "recaptured": INTEGER}
GOAL = object_of(dict.fromkeys(("lower", "point", "upper"), or_null(INTEGER)))
PARTY = object_of(
    {"name": TEXT}
    | dict.fromkeys(("share", "base_catch", "caught"), NUMBER)
    | dict.fromkeys(("guideline_to_date", "guideline_next_week"), or_null(NUMBER))
)
ALLOWANCE = or_null(
    object_of(
        dict.fromkeys(("run", "target", "test_catch", "allowable_catch"), NUMBER)
        | {"based_on": TEXT, "parties": list_of(PARTY), "notes": list_of(TEXT)},
        {"removals": NUMBER},
    )
)
DIAGNOSTICS = object_of(
    {
        "pause_days": NUMBER,
        "pause_factor": NUMBER,
        "drift": object_of({"chi2": NUMBER, "df": INTEGER, "p": or_null(NUMBER)}),
        "size_case": or_null(TEXT),
        "sex_case": or_null(TEXT),
    }
)
OF_A_MESSAGE = {"code": TEXT, "level": TEXT | {"enum": ["note", "warning"]}, "text": TEXT}
MESSAGE = object_of(
    OF_A_MESSAGE,
    {
        "fish": or_null(NUMBER) | {"description": "At stake: 0 if none, null if not known."},
        "url": or_null(TEXT) | {"description": "The path of the page that shows its rows."},
        "rows": FINDING["rows"],
    },
)
# What release 0.3.0 published or adopted lacks these.
_ADDED = {
    "filled": or_null(NUMBER) | {"description": "The fish that were filled in for missed days."},
    "filled_share": or_null(NUMBER),
    "removals": NUMBER | {"description": "Broodstock and other fish killed, but in no fishery."},
    "messages": list_of(MESSAGE) | {"description": "Warnings first, by the fish at stake."},
}
LEFT_OUT = object_of({"code": TEXT, "rows": INTEGER, "message": TEXT})
ACCOUNT = object_of({"form": TEXT, "rows": INTEGER, "used": INTEGER, "left_out": list_of(LEFT_OUT)})
SIZE_CLASS = object_of(_INPUTS | {"passage": QUANTITY, "reason": TEXT})
WEEK = object_of(
    {
        "stat_week": INTEGER,
        "through": DATE,
        "in_progress": BOOLEAN,
        "status": TEXT | {"enum": ["provisional", "published"]},
        **_INPUTS,
        "counted": or_null(NUMBER),
        "filled_days": list_of(DATE),
        "lagged_marine_harvest": NUMBER,
        "share_past": or_null(NUMBER),
        "harvest": NUMBER,
        "standard": object_of(
            {"passage": QUANTITY, "terminal_run": QUANTITY, "notes": list_of(TEXT)}
        ),
        **_ESTIMATES,
        "inseason": BOOLEAN | {"description": "Whether this season's fish enter the projection."},
        "expected": or_null(object_of({"median": NUMBER, "sigma": NUMBER, "source": TEXT})),
        "percentiles": or_null(list_of(NUMBER)) | {"description": "Of the run: 1st to 99th."},
        "goal": GOAL,
        "last_day": or_null(DATE) | {"description": "The last with data on passage."},
        "chance_of_goal": or_null(NUMBER),
        "allowance": ALLOWANCE,
        "size_classes": {"type": "object", "additionalProperties": SIZE_CLASS},
        "diagnostics": or_null(DIAGNOSTICS),
        "warnings": list_of(TEXT),
        "notes": list_of(TEXT),
    },
    {
        **_ADDED,
        "later_warnings": list_of(MESSAGE) | {"description": "Raised since it was published."},
        "revision": INTEGER,
        "published_at": MOMENT,
        "live": ANY_OBJECT | {"description": "A published week on today's data, if it differs."},
    },
)
FINAL = object_of(
    _ESTIMATES | {"basis": or_null(TEXT), "status": TEXT, "notes": list_of(TEXT)},
    _INPUTS
    | {
        "estimator": or_null(TEXT),
        "warnings": list_of(TEXT),
        "goal": GOAL,
        **_ADDED,
        "counted": or_null(NUMBER),
        "inriver_harvest": NUMBER,
        "finished": BOOLEAN | {"description": "If false, its figures are to date."},
        "finished_by": or_null(TEXT),
        "composition": list_of(object_of({"sex": TEXT, "age": TEXT, "fish": QUANTITY})),
        "adoption": INTEGER,
        "adopted_at": TEXT,
    },
)
DOCUMENT = object_of(
    {
        "stock": TEXT,
        "year": INTEGER,
        "size_class": TEXT,
        "simulated": BOOLEAN,
        "stale": BOOLEAN,
        "data_version": or_null(INTEGER),
        "preseason_allowance": ALLOWANCE,
        "review": or_null(object_of({"years_under_goal": list_of(INTEGER), "called_for": BOOLEAN})),
        "weeks": list_of(WEEK),
        "final": FINAL,
    },
    {"accounting": list_of(ACCOUNT)},
)


class EstimatesView(SeasonView):
    renderer_classes = RENDERERS

    @extend_schema(
        operation_id="get_estimates",
        summary="Weekly and final estimates",
        responses=or_as_a_table(DOCUMENT),
    )
    def get(self, request: Request, **_: Any) -> HttpResponseBase:
        """The latest stored result. `stale` is true while newer data wait to be computed.

        CSV and Excel have one flat row a week.
        """
        document = estimates_document(self.season)
        if request.accepted_renderer.format == "json":
            return Response(document)
        return as_file(
            self.season, f"weeks.{request.accepted_renderer.format}", weeks_table(document)
        )
