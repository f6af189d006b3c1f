import pytest

from fieldforms.core.problems import Refused
from fieldforms.files.loading import load_season
from fieldforms.forms.fish.asl import AslRow
from fieldforms.models import Season, Stock
from tests.support.river import API, write_folder

pytestmark = pytest.mark.django_db
ASL = """\
site,date,sex,length_mm,age,tag_applied,comments
wheel,2013-06-01,F,800.5,1.3,007,café
wheel,2013-06-02,M,700,,008,
"""


def test_a_second_load_changes_nothing_and_undoes_no_correction(tmp_path, biologist, records):
    folder = write_folder(tmp_path / "river", asl=ASL)
    assert load_season(folder).rows == 2
    row = records()[0]
    change = {"version": row["version"], "values": {"sex": "M"}, "reason": "Misread"}
    assert (
        biologist.patch(f"{API}records/asl/{row['id']}/", change, format="json").status_code == 200
    )
    version = Season.objects.get().data_version
    assert load_season(folder).rows == 0
    assert (Season.objects.get().data_version, [r["sex"] for r in records()]) == (
        version,
        ["M", "M"],
    )


def test_a_folder_that_grew_adds_its_new_days(tmp_path):
    load_season(write_folder(tmp_path, asl=ASL))
    assert load_season(write_folder(tmp_path, asl=ASL + "wheel,2013-06-03,,,,,\n" * 2)).rows == 2
    assert AslRow.objects.count() == 4


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"asl": ASL + "wheel,2013-06-03,F,85,,,\n"},
            "asl.csv, row 4, length_mm: 85 mm is too short",
        ),
        ({"asl": ASL + "weel,2013-06-03,,,,,\n"}, "asl.csv, row 4, site: “weel” is not one of"),
        (
            {"asl": ASL + "wheel,06/03/2013,,,,,\n"},
            "asl.csv, row 4, date: “06/03/2013” is not a date",
        ),
        ({"asl": ASL + 'wheel,2013-06-03,"F\n'}, "asl.csv, row 4: It cannot be read as CSV"),
        (
            {"asl": ASL + "wheel,2013-06-03,,,,,,extra\n"},
            "asl.csv, row 4: A value stands under no column",
        ),
        ({"asl": "site,sex\nwheel,F\n"}, "asl.csv, row 1, date: This column is missing"),
        ({"asl": "site,date,lenght_mm\n"}, "Did you mean length_mm"),
        ({"taly": "site,date\n"}, "Did you mean tally.csv"),
        (
            {"toml": '[[sites]]\ncode = "x"\nrole = "camp"\n'},
            "season.toml, sites #6, role: “camp” is not one of",
        ),
        ({"toml": "[forecast]\ncv = 0.3\n"}, "season.toml, forecast.terminal_run: A CV is given"),
        ({"toml": "= 3"}, "season.toml: It is not valid TOML"),
    ],
)
def test_a_broken_folder_is_refused_with_its_place_and_cause_and_nothing_is_stored(
    tmp_path, files, message
):
    with pytest.raises(Refused) as refusal:
        load_season(write_folder(tmp_path, **files))
    assert message in str(refusal.value)
    assert not Stock.objects.exists()


@pytest.mark.parametrize(
    "saved",
    [
        ASL.encode("utf-8-sig"),
        ASL.encode("utf-16"),
        ASL.encode("cp1252"),
        ASL.replace("\n", "\r").encode(),
        ASL.replace(",", "\t").encode(),
        ASL.replace(",", ";").replace(".", ",").encode(),
        ("Fish wheel, 2013\n\n" + ASL.replace("length_mm", " Length_MM ") + ",,,,,,\n").encode(),
    ],
    ids=["bom", "utf-16", "windows", "bare-cr", "tabs", "decimal-commas", "title"],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, saved):
    (write_folder(tmp_path) / "asl.csv").write_bytes(saved)
    load_season(tmp_path)
    rows = AslRow.objects.order_by("date").values_list(
        "length_mm", "age", "tag_applied", "comments"
    )
    assert list(rows) == [(800.5, "1.3", "007", "café"), (700, "", "008", "")]
