// The page of one sheet: its heading, its grid, and finishing it.
import { situate } from "./device.js";
import { button, field, fill, h, notice, plural, refill } from "./dom.js";
import { Grid } from "./grid.js";
import { Heading } from "./heading.js";
import { sync } from "./outbox.js";
import { paperOf } from "./paper.js";
import { badge, standing } from "./states.js";
import * as store from "./store.js";
/** @import { Sheet } from "./sheet.js" */

const KEYS =
  "Enter: the next usual cell. Tab or arrows: any cell. Ctrl+Z: undo a row. Alt+Delete: remove a row. " +
  "Ctrl+Enter: finish. Blue values are offered: they stand unless you type over them.";

export class Editor {
  news = "";
  /** @type {Problem[]} */
  problems = [];

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    const { form, season } = sheet;
    this.heading = new Heading(sheet, { changed: () => this.#showAll(), done: () => this.grid.focus() });
    this.grid = new Grid(sheet, {
      changed: (quickly) => this.#showTools(quickly),
      said: ({ tone, text }) => this.#say(tone, text),
      finish: () => this.#finish(),
      leave: () => this.actions.querySelector("button")?.focus(),
    });
    this.title = h("h1");
    this.state = h("div");
    this.tools = h("div", { class: "actions tools" });
    this.said = h("div", { role: "status" });
    this.actions = h("div", { class: "actions" });
    this.paper = h("div", { class: "only-print" });
    this.rowTools = h("div", { class: "actions by-touch" }, button("Next row", () => this.grid.nextRow()));
    this.keys = h("p", { class: "quiet keys" }, KEYS);
    const about = h("p", { class: "quiet" }, `${season.kit.name}. One row is ${form.row_is}. `, season.settings.simulated && h("span", { class: "badge simulated" }, "Simulated data"));
    const page = [this.title, about, this.state, this.heading.element, this.tools, this.grid.element, this.grid.hint, this.rowTools];
    this.element = h("div", {}, h("div", { class: "no-print" }, page, this.said, this.actions, this.keys), this.paper);
    this.#showAll();
  }

  /** `signal` ends when the page shows something else. */
  start(signal) {
    document.addEventListener("paste", (event) => this.grid.paste(event), { signal });
    addEventListener("beforeprint", () => fill(this.paper, paperOf(this.sheet)), { signal });
    addEventListener("afterprint", () => fill(this.paper), { signal });
    store.on("row", (detail) => this.#heard(detail), { signal });
    if (!this.sheet.editable) return;
    const [wrong] = Object.keys(this.sheet.heading.errors);
    if (wrong) this.heading.focus(wrong);
    else this.grid.focus();
  }

  /** Takes up a change of state, a newer kit, and the device's other sheets. */
  async refresh(records) {
    const record = records.find(({ id }) => id === this.sheet.record.id);
    const kit = await store.pack(`kit:${record.season}`);
    const news = JSON.stringify([record, kit?.version, records.map(({ state }) => state)]);
    if (news === this.news) return; // a long sheet is not read again each time the outbox tries
    const reopened = record.state === "draft" && !this.sheet.editable;
    [this.news, this.sheet.record] = [news, record];
    await situate(this.sheet);
    this.#showAll();
    if (reopened) this.grid.focus();
  }

  async #heard({ id, rows }) {
    if (id === this.sheet.record.id) this.sheet.merge(rows);
    else await situate(this.sheet);
    this.#showAll();
  }

  #showAll() {
    const { form, record, editable } = this.sheet;
    refill(this.title, `${form.title} `, badge(record));
    refill(this.state, this.#standing());
    this.keys.hidden = this.rowTools.hidden = this.grid.hint.hidden = !editable;
    this.grid.element.hidden = !editable && !this.sheet.rows.length;
    this.heading.show();
    this.grid.show();
    this.#showTools();
  }

  #standing() {
    const { record, editable } = this.sheet;
    const { refusal, state, receipt, payload } = record;
    const atOffice = h("a", { href: `/stocks/${record.season}/sheets/${record.id}/` }, "See the office's copy.");
    if (refusal && state !== "waiting") {
      const lines = refusal.detail.split("\n").map((line) => h("li", {}, line));
      const stored = ["conflict", "stale"].includes(refusal.code);
      return notice("error", "The office refused this sheet. It is still on this device.", h("ul", {}, lines), stored && atOffice);
    }
    if (editable) return receipt && notice("warning", "The office has an earlier version. Finish this one to correct it.");
    const day = payload?.fished === "no" ? `${this.#words()[1]}. ` : "";
    return notice(state === "received" ? "success" : "", day, standing(record, this.sheet.season), " ", receipt && atOffice);
  }

  #showTools(quickly = false) {
    const { sheet, grid } = this;
    const rows = sheet.fish().length;
    const empty = rows === 0;
    if (quickly && this.shown === `${rows} ${sheet.canUndo}`) return;
    this.shown = `${rows} ${sheet.canUndo}`;
    if (!quickly) this.problems = sheet.editable ? sheet.problems() : [];
    const count = this.problems.length;
    if (this.toCorrect && this.problems.every((problem) => problem.warning)) this.#unsay();
    const everyColumn = () => {
      grid.everyColumn = !grid.everyColumn;
      this.#showAll();
    };
    refill(
      this.tools,
      h("b", {}, plural(rows, "row")),
      count > 0 && button(`${count} to look at`, () => this.#goTo(this.problems[0]), { class: "danger" }),
      sheet.editable && button("Remove this row", () => grid.remove(), { disabled: empty }),
      sheet.editable && button("Undo", () => grid.undo(), { disabled: !sheet.canUndo }),
      button(grid.everyColumn ? "Fewer columns" : "More columns", everyColumn),
      button("Print", () => print()),
    );
    const [noCatch, noWork] = this.#words();
    const { state, refusal, id, asReceived } = sheet.record;
    const retry = () => store.update(id, () => ({ state: "waiting" })).then(() => sync());
    const reopen = () =>
      store.update(id, (now, stored) => ({ state: "draft", asReceived: now.state === "received" ? stored : now.asReceived }));
    const closed = state === "received" && sheet.season.atOffice(id);
    refill(
      this.actions,
      sheet.editable && !empty && button("Finish and send", () => this.#finish(), { class: "primary" }),
      sheet.editable && empty && [button(noCatch, () => this.#finish({ fished: true })), button(noWork, () => this.#finish({ fished: false }))],
      state === "attention" && refusal?.code === "conflict" && button("Send it as a correction", () => this.#askReason((amend) => this.#resend(amend)), { class: "primary" }),
      !sheet.editable && !closed && button(state === "discarded" ? "Restore" : "Open it to correct", reopen),
      state === "attention" && button("Try again", retry),
      ["draft", "attention"].includes(state) && button(asReceived ? "Cancel my changes" : "Discard", () => this.#discard(), { class: "danger" }),
      h("a", { href: `#season=${sheet.record.season}` }, "All sheets on this device"),
    );
  }

  #words() {
    const counting = "count" in this.sheet.form.column;
    return counting ? ["Counted, no fish", "Did not count"] : ["Fished, no catch", "Did not fish"];
  }

  #goTo({ row, column }) {
    if (row.key === store.HEADING) this.heading.focus(column);
    else this.grid.focus(row.key, column);
  }

  #unsay() {
    this.toCorrect = false;
    fill(this.said);
  }

  #say(tone, ...children) {
    this.toCorrect = false;
    fill(this.said, notice(tone, ...children));
    this.said.scrollIntoView({ block: "nearest" });
  }

  /** @param {{fished?: boolean, amend?: string}} answers `fished` is given for a sheet with no rows. */
  async #finish({ fished, amend } = {}) {
    const { sheet } = this;
    const again = (more) => this.#finish({ fished, amend, ...more });
    if (!(await store.isWhole(sheet.record.id))) {
      return this.#say("error", "Some rows are not saved on this device. Keep this page open, free some space, and finish again.");
    }
    /** @type {(() => void) | null | undefined} */
    let obstacle;
    const finished = await store.update(sheet.record.id, (record, rows) => {
      sheet.load(rows); // as stored, with whatever another tab has typed
      const payload = this.#payload(fished, record);
      obstacle = record.state === "draft" ? this.#obstacle(payload, record, fished, amend, again) : () => {};
      return !obstacle && { state: "waiting", payload, refusal: null, tried: null, amend: amend ?? record.amend };
    });
    if (!finished) return obstacle?.();
    sync(sheet.record.season);
    location.hash = `season=${sheet.record.season}`;
  }

  /** @param {boolean | undefined} fished @param {SheetRecord} record */
  #payload(fished, record) {
    const { form, season } = this.sheet;
    const payload = this.sheet.payload();
    if (!payload.rows.length && fished === false) payload.fished = "no";
    else if (!payload.rows.length && Object.keys(form.none_caught).length) {
      const total = form.column.size_class && !form.column.length_mm;
      payload.rows = [{ key: "none", ...form.none_caught, ...(total ? { size_class: season.settings.managed_size_class } : {}) }];
    }
    const { revision = 0, ...before } = record.payload ?? {};
    return { ...payload, revision: revision + (JSON.stringify(before) === JSON.stringify(payload) ? 0 : 1) };
  }

  /** What to do instead of finishing, if anything stands in the way. */
  #obstacle(payload, record, fished, amend, again) {
    const problems = this.sheet.problems();
    const faults = problems.filter((problem) => !problem.warning);
    if (faults.length) {
      return () => {
        this.#showAll();
        this.#say("error", `Correct ${plural(faults.length, "mistake")} first. ${faults[0].text}`);
        this.toCorrect = true;
        this.#goTo(faults[0]);
      };
    }
    if (problems.length) return () => this.#askComment(problems, again);
    if (fished === undefined && !this.sheet.fish().length) {
      return () => this.#say("error", `The sheet has no rows. Enter some, or choose “${this.#words().join("” or “")}”.`);
    }
    const changed = payload.revision !== record.payload?.revision;
    if (changed && (record.receipt || record.filed) && !amend) return () => this.#askReason((why) => again({ amend: why }));
    return null;
  }

  #askComment(problems, again) {
    const rows = [...new Set(problems.map((problem) => problem.row.key))];
    const lines = problems.slice(0, 12).map(({ row, text }) => h("li", {}, `Row ${this.sheet.rows.indexOf(row) + 1}: ${text}`));
    const asked = [`${plural(rows.length, "row")} with a warning. Correct what is wrong. If all are right as written, say why.`, h("ul", {}, lines)];
    this.#ask(asked, "Comment", "Overrule and send", (comments) => {
      this.sheet.write(rows.map((key) => this.sheet.row(key)).map((row) => this.sheet.changed(row, { comments })));
      again();
    });
  }

  #askReason(then) {
    this.#ask("The office may already have this sheet. What changed is kept in its history.", "Reason for the correction", "Send the correction", then);
  }

  #ask(text, label, action, then) {
    const input = h("input", { id: "answer", required: true, maxlength: 1000, pattern: ".*\\S.*", autocomplete: "off" });
    const onsubmit = (event) => {
      event.preventDefault();
      fill(this.said);
      then(input.value.trim());
    };
    const answer = field(label, input);
    answer.classList.add("grow");
    this.#say("warning", text, h("form", { class: "actions level", onsubmit }, answer, h("button", { class: "primary" }, action)));
    input.focus();
  }

  async #resend(amend) {
    await store.update(this.sheet.record.id, () => ({ state: "waiting", amend, refusal: null }));
    sync();
  }

  async #discard() {
    const { id, asReceived } = this.sheet.record;
    if (asReceived) await this.sheet.restore(asReceived);
    await store.update(id, () => ({ state: asReceived ? "received" : "discarded", refusal: null }));
    location.hash = `season=${this.sheet.record.season}`;
  }
}
