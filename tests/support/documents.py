"""The documents that programs read, on inputs that fill every table, and the keys in them."""

import datetime as dt
import json
import re

from django.contrib.auth.models import User
from rest_framework.test import APIClient

from escapement.demo import install_demo
from escapement.pipeline.recompute import recompute
from fieldforms.files.loading import load_season
from fieldforms.models import Season
from tests.support.published import DATA, command
from tests.support.river import write_folder

MATRIX = "week,marked,a,b,c\na,300,40,10,2\nb,200,0,30,9\nc,250,0,0,35\nexamined,,500,450,480\n"
FISH = "event1,event2,length,sex\n" + "".join(
    f"{events},{600 + 7 * n},{'MF'[n % 2]}\n"
    for events in ("yes,no", "no,yes", "yes,yes")
    for n in range(40)
)
DAYS = "date,passage\n" + "".join(
    f"{dt.date(year, 6, 1) + dt.timedelta(n)},{(n + year % 3) * (30 - n)}\n"
    for year in range(2005, 2016)
    for n in range(30 if year < 2015 else 15)
)
# A method, a published table's name or a table, and options.
CALCULATIONS = [
    ("chapman", "unuk-mark-recapture"),
    ("darroch", MATRIX),
    ("darroch", MATRIX, "--auto"),
    ("consistency", "unuk-2009-large-strata"),
    ("selectivity", FISH),
    ("ratio", "size_class,examined,abundance,se\nlarge,600,3000,300\nsmall,50,,\n"),
    ("composition", "size_class,sex,age,fish\nlarge,M,1.3,9\n", "--abundance=large=300,30"),
    ("mean-length", "sex,age,length_mm\nM,1.3,700\nM,1.3,750\n"),
    ("conversion", "poh_mm,mef_mm\n" + "".join(f"{n},{n + n % 7}\n" for n in range(600, 620))),
    ("reweight", "year,group,selective,unbiased\n1,a,10,20\n1,b,30,20\n2,a,12,\n2,b,25,\n"),
    ("expansion", "unuk-mark-recapture", "--count=700"),
    ("peak-count", "site,date,count\ncreek,2020-08-01,50\n"),
    ("delay", "unuk-2009-recaptures-at-tagging-site"),
    ("mean-date", "site,marked_on\ncreek,2020-06-01\ncreek,2020-06-09\n"),
    ("spawning-distribution", "unuk-2009-telemetry"),
    ("sample-size", "abundance,marked,within,confidence\n30000,1000,0.2,0.95\n"),
    ("scale-sample", "within,confidence,abundance,unreadable\n0.1,0.9,3000,0.2\n"),
    ("projection", DAYS),
    ("backtest", DAYS),
    ("backtest", "taku-inseason"),
    ("allowable-catch", "run,inseason\n40000,yes\n"),
    ("forecast", "taku-run-by-age"),
    ("valid-tags", "unuk-2009-parr-daily"),
    ("catch-rate", "catch,traps_checked,group\n5,1,a\n9,1,a\n20,2,b\n35,2,b\n"),
    ("smolt", "unuk-juveniles"),
    (
        "wand",
        "size,parr_tagged,smolt_tagged,examined,clipped,absent,present,fall_absent,fall_present,"
        "spring_present,spring_absent\nall,50000,20000,4000,200,110,90,30,2,25,3\n",
    ),
    ("tagging-plan", "smolt,within,smolt_tagged,adults_examined\n1e6,0.3,20000,\n1e6,0.3,,3000\n"),
    ("tagged-fraction", "unuk-juveniles"),
    ("cwt-harvest", "unuk-cwt-harvest", "--theta", DATA / "unuk-juveniles.csv"),
    ("harvest-by-age", "age,fish,harvest\n1.3,75,1000\n1.4,25,\n"),
    ("brood-table", "unuk-brood-by-age"),
    ("ricker", "taku-spawner-recruit"),
    (
        "beverton-holt",
        "brood_year,spawners,recruits,smolt\n"
        + "".join(f"{2000 + n},{n}00,{n}900,{90_000 * n // (n + 3)}\n" for n in range(1, 10)),
    ),
    ("watershed", "area,intercept,slope\n1000,3.9,0.69\n"),
    ("live-plus-dead", "site,date,live,dead\ncreek,2020-08-01,50,4\n"),
    ("counts", "date,count\n2020-07-01,10\n2020-07-03,30\n"),
]
FITS = [
    ("time-stratified", MATRIX, "--effective-draws=50"),
    ("age-structured", "taku-age-structured", "--effective-draws=50"),
]
OF_A_MATRIX = "marking_period|marks_at_large|recovery_stratum|examined"
# For the tables that the demo has no data for.
MORE = """
[[gear_selectivities]]
gear = "spear"
sex = "F"
selectivity = 0.8

[[choices]]
size_class = "large"
topic = "estimator"
value = "size_strata"
reason = "To fill its table"

[[sites]]
code = "camp"
role = "juvenile"
"""


def keys_in(value, path=""):
    """Each as its path, as in weeks[].standard.passage.estimate."""
    if isinstance(value, dict):
        own = {f"{path}.{key}".lstrip("."): one for key, one in value.items()}
        return set(own).union(*(keys_in(one, place) for place, one in own.items()))
    if isinstance(value, list):
        return set().union(*(keys_in(one, f"{path}[]") for one in value))
    return set()


def fixed_keys(document):
    """With CLASS for a size class in a table's name, and without a matrix's names of strata."""
    keys = {re.sub("_(large|medium|small)\\b", "_CLASS", key) for key in keys_in(document)}
    return {key for key in keys if not re.match(f"tables.matrix_CLASS...(?!{OF_A_MATRIX})", key)}


def calculate_arguments(folder, method, table, *options):
    path = DATA / f"{table}.csv"
    if "\n" in table:
        (path := folder / "table.csv").write_text(table)
    return "calculate", method, path, *options, "--json"


def calculated(folder):
    """Each method's name, and its document."""
    for one in CALCULATIONS:
        yield one[0], json.loads(command(*calculate_arguments(folder, *one)))


def season_documents(folder):
    """Each route's name, and its answer for one season."""
    list(install_demo(recompute))
    for name in ("clean-weir", "share-of-zero", "many-tributaries", "selective-harvest"):
        load_season(DATA / "seasons" / name)
    load_season(write_folder(folder / "river", toml=MORE, **_rarer_rows()))
    client = APIClient()
    client.force_authenticate(User.objects.create_superuser("reader"))
    for season in Season.objects.all():
        recompute(season.pk)
        for route in ("estimates", "postseason", "production"):
            address = f"/api/v1/stocks/{season.stock.code}/seasons/{season.year}/{route}/"
            yield route, client.get(address).json()


def _rarer_rows():
    lengths = [665 + 3 * n for n in range(90)]
    heads = ["040101,1,yes", "040102,1,no", "630000,1,no", ",,yes", ",,no"]
    return {
        "asl": "site,date,sex,length_mm,poh_mm,tag_applied,tag_found\n"
        + "".join(f"wheel,2013-06-01,F,{mm},{mm - 80 + mm % 4},K{mm},\n" for mm in lengths)
        + "wheel,2013-06-04,F,665,,,K665\n",
        "spawning_sample": "site,date,sex,age,length_mm,tag_found,adipose_clipped,head_number,"
        "tag_code,tag_status,second_tag\n"
        + "".join(
            f"creek,2013-0{8 + (mm > 800)}-01,F,1.3,{mm},{f'K{mm}' * (mm % 2)},"
            + ("no,,,,\n" if mm % 5 else f"yes,{mm},{heads[mm // 10 % 5]}\n")
            for mm in lengths
        ),
        "juvenile_catch": "site,date,gear,habitat,caught\n"
        + "".join(f"camp,2013-05-01,trap,{side},{n}\n" for side in "ab" for n in (3, 5, 9)),
        "tagging_log": "site,date,stage,brood_year,tag_code,tagged,double_tagged\n"
        "camp,2013-05-01,smolt,2008,040101,9000,yes\ncamp,2013-10-01,parr,2008,040102,9000,no\n",
    }
