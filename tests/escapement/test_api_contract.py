"""The running server against its own schema, and against the examples in the docs."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.river import API, fish, sheet, tally, write_folder
from tests.support.running.processes import ROOT, Installation, until
from tests.support.running.tools import needed

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,ignored_auth"
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("contract")
    with Installation(folder / "data") as running:
        running.run("load_season", write_folder(folder / "river"))
        running.key = running.token("biologist", "biologist", "river")
        running.serve()
        running.sheet = sheet(rows=[fish("K1"), fish("K1", length_mm=500)])
        for one in (
            running.sheet,
            tally("wheel", marked=99),
            tally("drift", examined=99, recaptured=9),
        ):
            running.request(f"{API}sheets/", running.key, one)
        until(
            lambda: not running.request(f"{API}estimates/", running.key)[1]["stale"], "the estimate"
        )
        running.env |= {"no_proxy": "127.0.0.1", "NO_PROXY": "127.0.0.1"}
        yield running


def example(site, language, *program):
    code = re.search(
        f"```{language}\n(.*?)```", (ROOT / "docs/partners.md").read_text(), re.DOTALL
    )[1]
    env = site.env | {"TOKEN": site.key, "SEASON": site.url + API.rstrip("/")}
    return subprocess.run(
        [*program, code], env=env, capture_output=True, text=True, check=True
    ).stdout


def test_the_examples_run_and_schemathesis_finds_no_error_or_departure_from_the_schema(
    site, tmp_path
):
    needed(shutil.which("curl"), "curl is not installed.")
    assert [line.split(",")[0] for line in example(site, "sh", "sh", "-ec").splitlines()] == [
        "stock",
        "river",
        "site",
        "wheel",
    ]
    assert example(site, "python", sys.executable, "-c") == "88 rows\n"

    row = site.request(f"{API}records/asl/", site.key)[1]["results"][0]
    known = {
        "stock": '"river"',
        "year": 2013,
        "sheet": f'"{row["sheet"]}"',
        "row": f'"{row["id"]}"',
    }
    lines = ["[parameters]", *(f'"path.{name}" = {value}' for name, value in known.items())]
    (tmp_path / "schemathesis.toml").write_text("\n".join(lines))
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/api/v1/schema/"]
    command += [
        "--header",
        f"Authorization: Token {site.key}",
        "--checks",
        CHECKS,
        "--phases",
        "fuzzing",
    ]
    command += ["--max-examples", site.env.get("API_EXAMPLES", "8"), "--seed", "1", "--no-color"]
    command += ["--suppress-health-check", "all", "--generation-database", "none"]
    done = subprocess.run(command, env=site.env, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr
    assert "Traceback" not in site.log()
