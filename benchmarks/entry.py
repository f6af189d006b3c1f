"""The entry page's weight, and how fast a long sheet answers a key."""

import statistics

from playwright.sync_api import Page

from benchmarks.report import Report, demo
from tests.support.camp import next_fish
from tests.support.running.link import Link

SLOWDOWN = 4
TYPING_MS = 120  # between keys: a quick typist
# From the key's own time stamp until the frame that shows it has been drawn.
TIME_KEYS = """() => {
    window.answers = [];
    window.timing ??= addEventListener("keydown", ({ timeStamp }) => requestAnimationFrame(() => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => answers.push(performance.now() - timeStamp);
        channel.port2.postMessage(0);
    }), true) ?? true;
}"""
PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
}"""


def answers_after(page: Page, rows: range) -> list[float]:
    """Pastes these rows, and then times the keys of ten more fish."""
    lines = [
        f"F\t{700 + n}\tB{n + 1000}\t{n // 10 + 1}\t{n % 10 + 1}\tfish wheel\tno" for n in rows
    ]
    header = "sex\tlength_mm\ttag_applied\tscale_card\tscale_position\tgear\tadipose_clipped"
    page.evaluate(PASTE, "\n".join([header, *lines]))
    answers = timed_keys(page, ".line.active [name=sex]")
    page.get_by_text(f"{rows.stop + 10} rows", exact=True).wait_for()
    return answers


def timed_keys(page: Page, control: str) -> list[float]:
    tools = page.context.new_cdp_session(page)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
    page.locator(control).focus()
    page.wait_for_timeout(2000)
    page.evaluate(TIME_KEYS)
    page.keyboard.type(next_fish() * 10, delay=TYPING_MS)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    return page.evaluate("answers")


def main() -> None:
    report = Report()
    with demo("demo-crew") as (site, page), Link(site.port) as link:
        page.goto(f"{link.url}/entry/#season=taku-simulated/2013&form=asl&site=canyon-island")
        page.locator(".line :focus").wait_for()
        page.get_by_text("Ready to work offline").wait_for()
        report.add(
            "First load on the wire, with the offline copy and the tags",
            link.bytes / 1000,
            "kB",
            150,
        )

        short, long = answers_after(page, range(5)), answers_after(page, range(15, 200))
        middle = statistics.median(long)
        report.add(f"Keystroke at 200 rows, CPU slowed {SLOWDOWN}×, median", middle, "ms", 50)
        report.add("The same, 95th percentile", statistics.quantiles(long, n=20)[-1], "ms")
        report.add("The same, slowest", max(long), "ms")
        report.add("Median at 200 rows, against 5 rows", middle / statistics.median(short), "×")
        page.goto("about:blank")
        page.set_content("<textarea></textarea>")
        bare = timed_keys(page, "textarea")
        report.add("An empty page's text box, slowed alike, median", statistics.median(bare), "ms")
        report.add("The same, 95th percentile", statistics.quantiles(bare, n=20)[-1], "ms")
    report.end()


if __name__ == "__main__":
    main()
