"""Input just past each stated limit, sent to a server whose memory is capped at 1 GB."""

import gzip
import io
import json
import resource
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil
import requests

from benchmarks.load import Load
from benchmarks.report import Report
from tests.support.river import sheet
from tests.support.running.processes import Installation
from tests.support.workbooks import workbook

MB, API = 2**20, "/api/v1/stocks/r0/seasons/2013/"
Case = tuple[str, str, dict[str, Any]]


def _swollen() -> bytes:
    """A workbook of a few hundred kB that unpacks to over 500 MB."""
    file = io.BytesIO(workbook(Fish=[["Date", "Length"]]))
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as book,
        book.open("xl/sharedStrings2.xml", "w") as part,
    ):
        for _ in range(501):
            part.write(b" " * MB)
    return file.getvalue()


def cases() -> Iterator[Case]:
    def importing(data: bytes) -> dict[str, Any]:
        return {
            "files": {"file": ("file", data)},
            "data": {"form": "asl", "site": "wheel", "dry_run": "1"},
        }

    def outbox(data: bytes) -> dict[str, Any]:
        return {"files": {"file": ("outbox.json.gz", gzip.compress(data))}}

    sheets, imports, as_json = (
        f"{API}sheets/",
        f"{API}imports/",
        {"Content-Type": "application/json"},
    )
    yield "A request of 10 MB", sheets, {"json": sheet(notes="x" * 10 * MB)}
    yield "A sheet of 20,001 rows", sheets, {"json": sheet(rows=[{"sex": "F"}] * 20_001)}
    yield (
        "A sheet of 3 million empty rows",
        sheets,
        {
            "data": json.dumps(sheet(rows=[{}] * 3_000_000), separators=(",", ":")),
            "headers": as_json,
        },
    )
    yield (
        "20,000 rows of unknown columns",
        sheets,
        {"json": sheet(rows=[{f"c{n}": 1 for n in range(30)}] * 20_000)},
    )
    yield "JSON nested a million deep", sheets, {"data": "[" * 10**6, "headers": as_json}
    yield "A file of 51 MB", imports, importing(b"Date\n" + b"x" * 51 * MB)
    yield (
        "A file of 500,100 rows",
        imports,
        importing(b"Date,Length\n" + b"2013-06-01,800\n" * 500_100),
    )
    yield "A workbook that unpacks to 501 MB", imports, importing(_swollen())
    yield (
        "A workbook that spans 26 million cells",
        imports,
        importing(workbook(Fish={0: ["Date", *[1] * 99], 260_000: [1]})),
    )
    yield "An outbox file that unpacks to 200 MB", "/outbox/", outbox(b" " * 200 * MB)
    parcels = [{"stock": "r0", "year": 2013, "sheet": sheet()}] * 2001
    yield (
        "An outbox file of 2,001 sheets",
        "/outbox/",
        outbox(
            json.dumps({"format": "escapement-outbox", "version": 1, "sheets": parcels}).encode()
        ),
    )
    figures = "year,a,b,c,d\n" + "2000,1,1,1,1\n" * 39_000
    yield (
        "A history of 156,000 figures",
        "/stocks/r0/2013/stock/",
        {"files": {"file": ("h.csv", figures)}, "data": {"preview": ""}},
    )
    yield (
        "A form of 5,001 fields",
        "/stocks/r0/2013/settings/",
        {"data": {f"f{n}": "" for n in range(5001)}},
    )


def main() -> None:
    report = Report()
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(Path(folder)) as site,
        requests.Session() as client,
    ):
        _, _, session = Load(site, 1).people[0]
        server = psutil.Process(site.serve().server.pid)
        server.rlimit(resource.RLIMIT_DATA, (10**9, 10**9))
        client.trust_env = False
        client.cookies.update({"sessionid": session, "csrftoken": "a" * 32})
        client.headers["X-CSRFToken"] = "a" * 32
        for name, path, given in cases():
            request = client.prepare_request(requests.Request("POST", site.url + path, **given))
            start = time.perf_counter()
            status = client.send(request, allow_redirects=False).status_code
            report.add(f"{name}: {status}", time.perf_counter() - start, "s", 2)
            report.missed |= status not in (400, 413)
        peak = Path(f"/proc/{server.pid}/status").read_text().split("VmHWM:")[1].split()[0]
        report.add("The server's peak memory", int(peak) / 1000, "MB", 1000)
    report.end()


if __name__ == "__main__":
    main()
