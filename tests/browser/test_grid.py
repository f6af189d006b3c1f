from contextlib import closing

from playwright.sync_api import expect

from fieldforms.forms.catalogue import ENTRY_FORMS
from tests.support.camp import FIRST_FISH, PASSWORD, next_fish
from tests.support.river import PAGES, fish, sheet, tally
from tests.support.running import link as states
from tests.support.running.chromium import sign_in


def test_a_crews_sheet_changes_the_number_on_the_managers_open_page(device, office, browser):
    office.send(tally("wheel", marked=99), tally("drift", examined=99, recaptured=9))
    with closing(browser.new_page()) as manager:
        sign_in(manager, office.url, "manager", PASSWORD)
        manager.goto(office.url + PAGES)
        passage = manager.locator(".figures div", has_text="Passage").locator("b")
        expect(passage).to_have_text("999")
        device.sign_in()
        device.enter(FIRST_FISH + next_fish() * 2)
        expect(passage).to_have_text("1,029")


def test_a_mistake_shows_on_its_cell_and_holds_the_sheet_until_it_is_mended(device, office):
    device.sign_in()
    device.begin()
    expect(device.page.get_by_label("Statistical week")).to_have_text("22")
    device.type(FIRST_FISH + "m\n85")
    expect(device.page.get_by_label("Length (mm), row 2")).to_have_attribute("aria-invalid", "true")
    device.page.keyboard.press("Control+Enter")
    device.page.get_by_text("Correct 1 mistake first. 85 mm is too short").wait_for()
    device.page.keyboard.press("ControlOrMeta+a")
    device.type("585\n")
    expect(device.page.get_by_label("Size class, row 2")).to_have_value("medium")
    expect(device.page.get_by_text("Correct 1 mistake first")).to_have_count(0)
    device.finish()
    device.shows("Received")
    assert office.records("asl", "size_class") == [("large",), ("medium",)]


def test_a_clipped_fish_is_sacrificed_and_takes_no_tag_or_scale_place_from_the_next(device, office):
    device.sign_in()
    device.begin()
    device.type(FIRST_FISH + "m\n700\n\n\ny\n")
    device.page.get_by_text("sacrifice this fish").wait_for()
    device.type("0451\n" + "m\n710\n\n\ny\n\n" + next_fish())
    device.finish()
    device.shows("Received")
    columns = (
        "tag_applied",
        "punch_applied",
        "adipose_clipped",
        "head_number",
        "fate",
        "scale_position",
    )
    assert office.records("asl", *columns) == [
        ("K0100", "yes", "no", "", "", 1),
        ("", "unknown", "yes", "0451", "sacrificed", None),
        ("", "unknown", "yes", "0452", "sacrificed", None),
        ("K0101", "yes", "no", "", "", 2),
    ]


def test_with_no_network_it_warns_of_used_and_unknown_tags_until_mended_or_overruled(
    device, link, office
):
    office.send(sheet(rows=[fish("K0100"), fish("K0101")]))
    device.sign_in()
    link.state = states.DOWN
    device.page.reload()
    device.begin()
    device.type(FIRST_FISH + next_fish(found="KO1O1") + next_fish(tag="K0100"))
    expect(device.cell(1, "tag_applied")).to_have_text("K0102")
    device.page.get_by_text("Tag K0100 is already used, on 1 June").wait_for()
    device.press("K0101, on 1 June")
    device.page.keyboard.press("Control+Enter")
    device.page.locator("#answer:focus").wait_for()
    link.state = states.UP
    device.type("Read twice\n")
    device.shows("Received")
    assert office.records("asl", "tag_applied", "tag_found", "comments")[2:] == [
        ("K0102", "", ""),
        ("", "K0101", ""),
        ("K0100", "", "Read twice"),
    ]


def test_a_pasted_block_lands_in_the_cells_and_rows_can_be_undone(device, office):
    device.sign_in()
    device.begin()
    device.cell(1, "length_mm").click()
    device.paste("810\tMEF\t1.3\tK0100\r\n620,5\t\t\t\r\n")
    device.paste('Sex\tlength_mm\tComments\nmale\t700\t"two\nlines"\n')
    device.paste("Sex\tAge\nF\t1.2\nF\t1.4\n")
    device.page.get_by_text("Pasted 2 rows.").wait_for()
    device.page.keyboard.press("Control+z")
    device.type(next_fish(999))
    device.page.keyboard.press("Control+z")
    device.cell(1, "sex").click()
    device.press("Remove this row")
    expect(device.cell(1, "length_mm").locator("input")).to_have_value("620,5")
    device.press("Undo")
    device.finish()
    device.shows("Received")
    assert office.records("asl", "sex", "length_mm", "age", "tag_applied", "comments") == [
        ("", 810, "1.3", "K0100", ""),
        ("", 620.5, "", "", ""),
        ("M", 700, "", "", "two\nlines"),
    ]


def test_a_warning_on_the_last_row_of_a_long_sheet_comes_into_sight(device):
    device.sign_in()
    device.begin()
    device.paste("Sex\tAge\n" + "F\t1.3\n" * 30)
    device.page.get_by_text("Pasted 30 rows.").wait_for()
    device.type("m\n700\n\n\ny")
    expect(device.page.get_by_text("sacrifice this fish")).to_be_in_viewport(ratio=0.9)


def test_no_catch_and_not_fishing_are_one_step_each(device, office):
    device.sign_in()
    device.begin("Gillnet effort")
    device.press("Fished, no catch")
    device.shows("Received")
    device.begin("Gillnet effort", date="2013-06-02")
    device.press("Did not fish")
    device.shows("Received", "Received")
    assert office.records("gillnet", "date", "caught") == [("2013-06-01", 0)]
    device.page.locator(".outbox a").first.click()
    device.page.get_by_role("link", name="See the office's copy").click()
    device.page.get_by_text("No work was done.").wait_for()


def test_every_form_can_be_entered(device, office):
    device.sign_in()
    for number, form in enumerate(ENTRY_FORMS, start=1):
        device.page.goto(f"{device.url}/entry/#season=river/2013&form={form.name}&site=wheel")
        device.page.get_by_role("heading", name=form.title).wait_for()
        device.page.locator("#heading-date").fill("2013-06-01")
        device.press("More columns")
        titles = [column.title for column in form.columns.values()]
        expect(device.page.get_by_role("columnheader")).to_have_text(["Row", *titles])
        device.page.get_by_label("Comments, row 1").fill(f"On {form.name}")
        device.finish()
        device.shows(*["Received"] * number)
        assert office.records(form.name, "comments") == [(f"On {form.name}",)]


def test_an_unsent_sheet_prints_in_the_forms_layout(device):
    device.sign_in()
    device.begin()
    device.type(FIRST_FISH)
    device.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    device.page.emulate_media(media="print")
    expect(device.page.locator(".grid")).to_be_hidden()
    expect(device.page.locator(".paper tbody tr")).to_have_count(20)
    expect(device.page.get_by_role("cell", name="K0100")).to_be_visible()


def test_mending_one_cell_of_an_earlier_fish_changes_no_other_and_can_be_cancelled(device, office):
    device.sign_in()
    device.enter(FIRST_FISH + next_fish(700))
    device.shows("Received")
    for ending in ("Cancel my changes", "Finish and send"):
        device.page.locator(".outbox a").click()
        device.press("Open it to correct")
        device.page.locator(".line :focus").wait_for()
        expect(device.cell(2, "adipose_clipped")).to_have_text("no")
        device.cell(2, "adipose_clipped").click()
        device.type("y\n0451")
        device.press(ending)
    device.page.get_by_label("Reason for the correction").fill("Seen on the photo")
    device.press("Send the correction")
    device.shows("Received")
    columns = ("tag_applied", "scale_position", "adipose_clipped", "head_number", "fate")
    assert office.records("asl", *columns)[1] == ("K0101", 2, "yes", "0451", "")


def test_a_pasted_block_in_an_agencys_codes_is_read_by_the_importer(device, office):
    device.sign_in()
    device.begin()
    device.paste("sexID\tMEF (cm)\tAge (GR)\n1\t81\t52\n2\t76.5\tRG\n")
    device.page.get_by_text("was read as cm").wait_for()
    device.finish()
    device.shows("Received")
    rows = office.records("asl", "sex", "length_mm", "age", "age_error")
    assert rows == [("M", 810, "1.3", ""), ("F", 765, "", "RG")]


def test_a_date_that_is_still_to_come_is_questioned_at_once(device):
    device.sign_in()
    device.page.clock.set_fixed_time("2013-06-10T12:00:00Z")
    device.begin(date="2013-06-20")
    question = device.page.get_by_role("alert").filter(has_text="is after today, 10 Jun")
    expect(question).to_be_visible()
    device.page.locator("#heading-date").fill("2013-06-10")
    expect(question).to_have_count(0)
