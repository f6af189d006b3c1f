// What is asked once a sheet.
import { field, h, options, refill } from "./dom.js";
import { statWeek } from "./season.js";
import { HEADING } from "./store.js";
import { choicesOf } from "./values.js";
/** @import { Sheet } from "./sheet.js" */

export class Heading {
  /** @param {Sheet} sheet @param {{changed(): void, done(): void}} hooks */
  constructor(sheet, hooks) {
    this.sheet = sheet;
    this.week = h("output", { id: "heading-week" });
    this.fields = sheet.form.heading
      .filter((column) => column.name !== "fished")
      .map((column) => ({ column, control: this.#control(column), error: h("small", { class: "wrong", id: `wrong-${column.name}` }) }));
    const shown = this.fields.map(({ column, control, error }) => [
      field(column.title, control, error, suggestions(column)),
      column.name === "date" && field("Statistical week", this.week),
    ]);
    this.doubt = h("p", { class: "notice warning", role: "alert", hidden: true });
    this.element = h("div", {}, h("div", { class: "fields heading" }, shown), this.doubt);
    this.element.addEventListener("input", ({ target }) => {
      const { name, value } = /** @type {Control} */ (target);
      sheet.type(HEADING, name, value);
      this.show();
      hooks.changed();
    });
    this.element.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      hooks.done();
    });
    this.show();
  }

  show() {
    const { text, values, errors } = this.sheet.heading;
    for (const { column, control, error } of this.fields) {
      const value = text[column.name] ?? (column.name === "species" ? this.sheet.season.kit.species : "");
      if (control.matches("select")) refill(control, this.#options(column));
      if (control.value !== value) control.value = value;
      control.disabled = !this.sheet.editable;
      control.setAttribute("aria-invalid", String(column.name in errors));
      error.textContent = errors[column.name]?.error ?? "";
    }
    this.week.textContent = values.date ? String(statWeek(values.date)) : "–";
    const doubt = this.sheet.editable ? this.sheet.season.doubtAbout(values.date) : "";
    if (this.doubt.textContent !== doubt) this.doubt.textContent = doubt;
    this.doubt.hidden = !doubt;
  }

  focus(name) {
    this.fields.find(({ column }) => column.name === name)?.control.focus();
  }

  #options(column) {
    const { season } = this.sheet;
    const choices = choicesOf(column, season.context);
    if (column.kind === "site") return options(choices.map(([code]) => [code, season.siteName(code)]));
    return options(column.kind === "choice" ? [["", ""], ...choices] : choices);
  }

  #control(column) {
    const shared = { id: `heading-${column.name}`, name: column.name, "aria-describedby": `wrong-${column.name}` };
    if (["site", "species", "choice"].includes(column.kind)) return h("select", shared);
    const list = column.suggestions && `heading-list-${column.name}`;
    return h("input", { ...shared, list, type: column.kind === "date" ? "date" : "text", autocomplete: "off" });
  }
}

/** @param {Column} column */
function suggestions({ name, suggestions: listed }) {
  return listed && h("datalist", { id: `heading-list-${name}` }, listed.map((value) => h("option", { value })));
}
