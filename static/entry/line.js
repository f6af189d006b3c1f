// One row of the grid. Only one line has inputs, and it goes from row to row, which keeps a long
// sheet quick.
import { button, fill, h, options, refill } from "./dom.js";
import { asText, choicesOf } from "./values.js";
/** @import { Grid } from "./grid.js" */

// Faults that more typing can cure. In the cell being typed in, they wait for a pause.
const UNFINISHED = ["too_low", "pattern", "date", "year", "season", "time", "rule"];
const SURELY_FITS = 3; // characters, in the narrowest cell

export class Line {
  #cells = new Map();
  #cellStates = new Map();
  #shown = "";
  /** @type {Reading | null} */
  reading = null;
  key = "";
  place = 0;

  /** @param {Grid} grid */
  constructor(grid, active = false) {
    this.grid = grid;
    this.active = active;
    this.number = h("div", { role: "rowheader" });
    this.said = h("div", { role: "gridcell", class: "said", id: active && "said" });
    for (const column of grid.columns) {
      const usual = grid.sheet.form.typed.includes(column.name);
      const attributes = { role: "gridcell", "data-column": column.name, "data-label": column.title };
      this.#cells.set(column, h("div", { ...attributes, "data-usual": usual }));
    }
    const children = [this.number, ...this.#cells.values(), this.said];
    this.element = h("div", { role: "row", class: active ? "line active" : "line" }, children);
  }

  control(name) {
    return this.#cells.get(this.grid.sheet.form.column[name])?.querySelector("input, select");
  }

  /**
   * @param {Row} row
   * @param {number} number
   * @param {string | null} typing The column that is being typed in.
   */
  show(row, number, typing = null) {
    const { active } = this;
    const { sheet } = this.grid;
    const reading = sheet.read(row);
    const errors = Object.entries(reading.errors).filter(
      ([name, { cause }]) => name !== typing || !UNFINISHED.includes(cause),
    );
    const settled = !active && !errors.length;
    const warnings = sheet.warnings(row).filter((one) => (one.late ? settled : one.column !== typing));
    const overruled = Boolean(reading.values.comments);
    const state = JSON.stringify([number, sheet.editable, errors, warnings]);
    if (reading === this.reading && state === this.#shown) return;
    [this.reading, this.#shown] = [reading, state];

    const moved = this.key !== row.key || this.place !== number;
    if (moved) [this.key, this.place, this.element.dataset.key] = [row.key, number, row.key];
    setText(this.number, sheet.isSpare(row.key) ? "+" : String(number));
    this.number.title = sheet.isSpare(row.key) ? "A new row" : "";
    for (const [column, cell] of this.#cells) {
      const { name } = column;
      const wrong = errors.some(([field]) => field === name);
      const warned = !overruled && warnings.some((one) => one.column === name && !one.advice);
      const offered = name in reading.offers || reading.derived[name];
      const text = reading.derived[name] || textOf(column, reading);
      const tone = wrong ? "wrong" : warned ? "warned" : offered ? "offered" : "";
      const look = !active && text.length > SURELY_FITS ? `${tone} long` : tone;
      const cellState = `${look}|${text}|${reading.text[name]}`;
      if (this.#cellStates.get(name) !== cellState) {
        this.#cellStates.set(name, cellState);
        if (cell.className !== look) cell.className = look;
        if (active) this.#showControl(cell, column, reading, wrong);
        else setText(cell, text);
      }
      if (active && moved) cell.firstElementChild.setAttribute("aria-label", `${column.title}, row ${number}`);
    }
    refill(
      this.said,
      errors.map(([name, { error }]) => h("p", { class: "wrong" }, `${sheet.form.column[name].label}: ${error}`)),
      warnings.map((warning) => this.#warning(warning, overruled)),
    );
  }

  /** @param {Warning} warning @param {boolean} overruled */
  #warning({ text, suggestions = [], advice, urgent }, overruled) {
    const open = !advice && !overruled && this.grid.sheet.editable;
    const choose = ({ value, label }) => button(label, () => this.grid.put(this.key, "tag_found", value));
    return h(
      "p",
      { class: open || urgent ? "warned" : "quiet" },
      text,
      !advice && overruled && " Overruled by the comment.",
      open && suggestions.length > 0 && [" If the tag was misread, it may be:", ...suggestions.map(choose)],
      open && button("It is right: add a comment", () => this.grid.focus(this.key, "comments")),
    );
  }

  #showControl(cell, column, reading, wrong) {
    const choices = choicesOf(column, this.grid.sheet.season.context);
    const derived = reading.derived[column.name] ?? "";
    let control = cell.firstElementChild;
    if (!control) fill(cell, (control = this.#control(column, choices)));
    control.setAttribute("aria-invalid", wrong);
    if (choices.length) {
      const value = derived || (wrong ? reading.text[column.name] : chosen(column, reading)) || "";
      const listed = choices.some(([one]) => one === value) || !value ? choices : [...choices, [value, value]];
      if (control.length !== listed.length + 1 || listed !== choices) fill(control, options([["", ""], ...listed]));
      control.value = value;
      control.disabled = Boolean(derived);
    } else {
      const text = reading.text[column.name] ?? "";
      if (control.value !== text) control.value = text;
      control.placeholder = derived;
    }
  }

  #control(column, choices) {
    const shared = { name: column.name, "aria-describedby": this.said.id };
    if (choices.length) return h("select", shared);
    const numeric = column.kind === "time" || column.minimum >= 0;
    return h("input", {
      ...shared,
      autocomplete: "off",
      autocapitalize: column.free_text || column.suggestions ? "off" : "characters",
      spellcheck: "false",
      enterkeyhint: "enter",
      inputmode: numeric && (column.kind === "number" ? "decimal" : "numeric"),
      list: column.suggestions && `list-${column.name}`,
    });
  }
}

/** A choice as it will be stored. A default that nobody chose stays blank. */
function chosen(column, { text, values }) {
  return text[column.name]?.trim() ? asText(values[column.name]) : "";
}

export function textOf(column, reading) {
  const typed = column.kind === "text" || column.name in reading.errors;
  return (typed ? reading.text[column.name] : chosen(column, reading)) ?? "";
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
