"""The form “Radio telemetry”."""

from fieldforms.core import columns as c
from fieldforms.forms.base import Form, Row
from fieldforms.forms.fish.base import length_field, length_type_field, sex_field, tag_field


@c.constrained
class TelemetryRow(Row):
    """A fish's release with a transmitter or, with a place or a signal, one detection of it."""

    transmitter = c.text("Transmitter", 40, help="Its frequency and code, as in 151.205.1.")
    tag = tag_field("Spaghetti tag")
    sex = sex_field()
    length_mm = length_field("Length")
    length_type = length_type_field()
    fate = c.choice(
        "Fate",
        {"spawned": "spawned", "died": "died or regurgitated", "unknown": "unknown"},
        aliases={"1": "spawned", "2": "died", "regurgitated": "died", "3": "unknown"},
        help="If empty, it follows from the detections.",
    )
    location = c.text("Last location", help="If empty, it follows from the detections.")
    time = c.time("Time")
    place = c.text("Place heard", help="For a detection. With only a signal, it is the site.")
    signal = c.choice(
        "Signal",
        ("active", "inactive"),
        aliases={"a": "active", "alive": "active", "i": "inactive", "mortality": "inactive"},
        help="For a detection.",
    )


FORM = Form(
    name="telemetry",
    title="Radio telemetry",
    row_is="a fish released with a transmitter, or one detection of it",
    gives="the spawning distribution",
    model=TelemetryRow,
    typed="transmitter tag sex length_mm place signal",
    carried="length_type",
    heading_order="crew",
    row_order="""date time transmitter tag sex length_mm length_type place signal fate
        location comments species""",
    other_names={
        "tag": [
            "(spaghetti|spag|floy|external|disc|anchor)?tag(no)?",
            "(?!.*(radio|cwt|pit|other|wire|head|acoustic)).*tagno",
        ],
        "transmitter": [
            "(radio)?(transmitter|tag)?(frequency|freq)(and)?(code)?|radio(tag)?|transmitter.*"
        ],
        "location": ["(last|final|spawning)(location|place)"],
        "signal": ["signal(status|mode)|activity|motion|mortality"],
    },
)
