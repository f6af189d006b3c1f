// The entry grid: which row has the cursor, and what each key does.
import { fill, h } from "./dom.js";
import { Line } from "./line.js";
import { isBlock, paste } from "./paste.js";
import { choicesOf, parse } from "./values.js";
/** @import { Sheet } from "./sheet.js" */

const PAUSE_MS = 600;
const ROWS_A_GROUP = 8;
const NEAREST = { block: "nearest", inline: "nearest" };
const COUNTING_ON = ["fish_number", "scale_card", "scale_position"];
const WIDTHS = {
  comments: "minmax(11em, 3fr)", gear: 6.2, sex: 2.8, age: 2.8, age_error: 3, scale_card: 3.8,
  scale_position: 3, fish_number: 3.2, length_type: 3.6, size_class: 4.9, fate: 5.8, condition: 5,
  date: 6.6, species: 6, tag_applied: 5.6, tag_found: 5.6, head_number: 5, adipose_clipped: 4.4,
};

export class Grid {
  /** @type {Map<string, Line>} */
  #lines = new Map();
  #cursor;
  /** @type {string | null} */
  #active = null;
  #visit = {};
  /** @type {string | null} */
  #typing = null;
  #byMouse = false;
  #pause;
  /** @type {Column[]} */
  columns = [];

  /**
   * @param {Sheet} sheet
   * @param {{changed(quickly?: boolean): void, said(outcome: {tone: string, text: string}): void, finish(): void, leave(): void}} hooks
   */
  constructor(sheet, hooks) {
    this.sheet = sheet;
    this.hooks = hooks;
    this.everyColumn = false;
    this.table = h("div", { role: "grid", "aria-label": `${sheet.form.title}: one row is ${sheet.form.row_is}` });
    this.hint = h("p", { class: "quiet hint" });
    const lists = sheet.form.columns
      .filter((column) => column.suggestions)
      .map((column) => h("datalist", { id: `list-${column.name}` }, column.suggestions?.map((value) => h("option", { value }))));
    // A form of its own, or the browser's autofill reads the whole page at every keystroke.
    const form = { class: "grid", autocomplete: "off", onsubmit: (event) => event.preventDefault() };
    this.element = h("form", form, this.table, lists);
    this.table.addEventListener("input", ({ target }) => isControl(target) && this.#typed(target.name, target.value));
    this.table.addEventListener("keydown", (event) => this.#key(event) && event.preventDefault());
    this.table.addEventListener("click", (event) => this.#click(event));
    this.table.addEventListener("focusin", ({ target }) => this.#entered(target));
    this.table.addEventListener("pointerdown", ({ pointerType }) => (this.#byMouse = pointerType === "mouse"));
    this.table.addEventListener("mousedown", (event) => {
      const { target } = event;
      // A first click only chooses the cell. An open list would swallow a paste.
      if (!this.#byMouse || !isControl(target) || !target.matches("select:not(:focus)")) return;
      event.preventDefault();
      target.focus();
    });
    this.element.addEventListener("scroll", () => this.table.classList.toggle("scrolled", this.element.scrollLeft > 0));
    this.show();
  }

  /** Brings every row up to date. With `quickly`, only those that the cursor leaves and enters. */
  show(quickly = false) {
    const { sheet } = this;
    if (!quickly) this.#chooseColumns();
    const rows = sheet.editable ? [...sheet.rows, sheet.spare] : sheet.rows;
    const keys = new Set(rows.map((row) => row.key));
    if (!keys.has(this.#active) || !sheet.editable) this.#active = sheet.editable ? sheet.spare.key : null;
    if (!quickly) this.element.tabIndex = sheet.editable ? -1 : 0;
    for (const [key, line] of this.#lines) {
      if ((!keys.has(key) || key === this.#active) && this.#lines.delete(key)) line.element.remove();
    }
    if (!sheet.editable) this.#cursor.element.remove();
    const focused = this.#cursor.element.contains(document.activeElement) && document.activeElement;
    const elements = rows.map((row, place) => {
      const active = row.key === this.#active;
      const isNew = !active && !this.#lines.has(row.key);
      const line = active ? this.#cursor : (this.#lines.get(row.key) ?? new Line(this));
      if (isNew) this.#lines.set(row.key, line);
      if (!quickly || isNew || active || row === sheet.spare) line.show(row, place + 1, active ? this.#typing : null);
      return line.element;
    });
    arrange(this.table, elements);
    if (focused instanceof HTMLElement && focused !== document.activeElement) focused.focus({ preventScroll: true });
  }

  /**
   * Puts the cursor in a cell: by default, the first that Enter stops at.
   * @param {string | null} key
   * @param {string | (() => string)} [name]
   */
  focus(key = this.sheet.spare.key, name) {
    this.#typing = null;
    if (key === this.#active) this.#showCursor();
    else {
      [this.#active, this.#visit] = [key, {}];
      this.show(true);
      this.hooks.changed(true);
    }
    const asked = this.#cursor.control(typeof name === "function" ? name() : name);
    const control = asked && !asked.disabled ? asked : this.#cursor.control(this.#stops()[0]);
    if (control === document.activeElement) this.#entered(control);
    else control.focus({ preventScroll: true });
    this.#reveal(control);
  }

  /** The cell, and what is said under its row, which at the foot of the grid would be out of sight. */
  #reveal(control) {
    requestAnimationFrame(() => {
      if (this.#cursor.said.hasChildNodes()) this.#cursor.said.scrollIntoView(NEAREST);
      control.scrollIntoView(NEAREST);
    });
  }

  put(key, name, text) {
    this.sheet.type(key, name, text, {});
    this.#after(key, name);
  }

  remove() {
    const next = this.#neighbour(1) ?? this.#active;
    this.sheet.remove(this.#active);
    this.#after(next, focusedControl()?.name);
  }

  nextRow() {
    this.focus(this.#neighbour(1) ?? this.#active);
  }

  undo() {
    if (this.sheet.canUndo) this.#after(this.sheet.undo());
  }

  /** @param {ClipboardEvent} event */
  async paste(event) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const inGrid = this.table.contains(document.activeElement);
    if (!this.sheet.editable || (!inGrid && focusedControl()?.matches("input"))) return;
    if (!isBlock(text) && !(inGrid && focusedControl()?.matches("select"))) return;
    event.preventDefault();
    const name = inGrid ? focusedControl()?.name : undefined;
    const start = Math.max(0, this.columns.findIndex((column) => column.name === name));
    const outcome = await paste(this.sheet, this.#active, this.columns.slice(start), text);
    if (outcome.tone !== "error") this.#after(this.sheet.spare.key);
    this.hooks.said(outcome);
  }

  /** All that a keystroke waits for. The other rows follow at a pause, or when the row is left. */
  #showCursor() {
    this.#cursor.show(this.sheet.row(this.#active), this.#cursor.place, this.#typing);
  }

  #after(key, name) {
    this.#visit = {};
    this.show();
    this.focus(key, name);
    this.hooks.changed();
  }

  #chooseColumns() {
    const { form, rows } = this.sheet;
    const used = (name) => rows.some((row) => row.typed[name] !== undefined || this.sheet.read(row).text[name]);
    const columns = form.columns.filter((one) => this.everyColumn || !form.rare.includes(one.name) || used(one.name));
    if (columns.length === this.columns.length && columns.every((one, n) => one === this.columns[n])) return;
    const focused = this.table.contains(document.activeElement) && focusedControl()?.name;
    this.columns = columns;
    this.#lines.clear();
    this.#cursor = new Line(this, true);
    this.table.style.setProperty("--columns", columns.map((column) => widthOf(column, columns.length)).join(" "));
    const titles = ["Row", ...columns.map((column) => column.title)];
    fill(this.table, h("div", { role: "row", class: "line head" }, titles.map((title) => h("div", { role: "columnheader" }, title))));
    if (focused) queueMicrotask(() => this.focus(this.#active, focused));
  }

  #typed(name, text) {
    this.sheet.type(this.#active, name, text, this.#visit);
    const control = this.#cursor.control(name);
    const revealAnything = () => this.#cursor.said.hasChildNodes() && control === document.activeElement && this.#reveal(control);
    this.#typing = control.matches("input") ? name : null;
    this.#showCursor();
    revealAnything();
    if (this.sheet.rows.length === 1) this.hooks.changed(true);
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      this.#typing = null;
      this.show();
      this.hooks.changed();
      revealAnything();
    }, PAUSE_MS);
  }

  #entered(control) {
    const column = this.sheet.form.column[control.name];
    if (!column) return;
    if (this.#typing && this.#typing !== column.name) {
      this.#typing = null;
      this.#showCursor();
    }
    control.select?.(); // so that typing replaces what was offered
    const choices = choicesOf(column, this.sheet.season.context).map(([, label]) => label);
    const keys = choices.length && matchMedia("(pointer: fine)").matches ? `Press the first letter: ${choices.join(", ")}.` : "";
    this.hint.textContent = [`${column.title}.`, column.help, keys].filter(Boolean).join(" ");
  }

  #click({ target }) {
    const key = target.closest(".line")?.dataset.key;
    if (key && this.sheet.editable && !target.closest("button, input, select")) {
      this.focus(key, target.closest("[data-column]")?.dataset.column);
    }
  }

  /** Gives true for a key that it has dealt with. */
  #key(event) {
    const { key, target: control } = event;
    const command = event.ctrlKey || event.metaKey;
    if (event.isComposing || !control.name) return false;
    if (command && key === "Enter") this.hooks.finish();
    else if (command && key.toLowerCase() === "z" && !event.shiftKey) this.undo();
    else if (event.altKey && ["Delete", "Backspace"].includes(key)) this.remove();
    else if (command || event.altKey) return false;
    else if (key === "Escape") this.hooks.leave();
    else if (key === "Enter") this.#step(control.name, event.shiftKey ? -1 : 1, () => this.#stops());
    else if (key === "Tab") return this.#tab(control, event.shiftKey ? -1 : 1);
    else if (key === "ArrowUp" || key === "ArrowDown") {
      this.focus(this.#neighbour(key === "ArrowUp" ? -1 : 1) ?? this.#active, control.name);
    } else if ((key === "ArrowLeft" || key === "ArrowRight") && !event.shiftKey) {
      return this.#sideways(control, key === "ArrowLeft" ? -1 : 1);
    } else return control.matches("select") && this.#choose(control, key);
    return true;
  }

  /** A warning's buttons follow its row's last cell. From the new row, Tab leaves the grid. */
  #tab(control, by) {
    const hasButtons = this.#cursor.said.querySelector("button");
    if (by > 0 && hasButtons && control.name === this.#open().at(-1)) return false;
    return this.#step(control.name, by, () => this.#open());
  }

  #sideways(control, by) {
    const { selectionStart: start = 0, selectionEnd: end = 0, value } = control;
    const whole = control.matches("select") || end - start === value.length;
    if (!whole && !(start === end && start === (by < 0 ? 0 : value.length))) return false;
    const open = this.#open();
    this.focus(this.#active, open[open.indexOf(control.name) + by] ?? control.name);
    return true;
  }

  /** One key chooses: a first letter, again for the next that has it, or a code such as 2. */
  #choose(control, key) {
    if (key === "Backspace" || key === "Delete") this.#typed(control.name, "");
    else if (key.length === 1 && key !== " ") {
      const { form, season } = this.sheet;
      const listed = [...control.options].map((option) => option.value);
      const alike = listed.filter((value) => value.toLowerCase().startsWith(key.toLowerCase()));
      const again = control.name in this.sheet.row(this.#active).typed ? alike.indexOf(control.value) : -1;
      const { value, error } = parse(form.column[control.name], key, season.context);
      this.#typed(control.name, alike[(again + 1) % alike.length] ?? (error ? key : value));
    } else return false;
    return true;
  }

  /** To the next of the cells that `names` gives, and at a row's end to the next row. */
  #step(name, by, names) {
    const place = (one) => this.columns.findIndex((column) => column.name === one);
    const ahead = names().filter((one) => (place(one) - place(name)) * by > 0);
    const row = !ahead.length && this.#neighbour(by);
    if (ahead.length) this.focus(this.#active, ahead.at(by > 0 ? 0 : -1));
    else if (row) this.focus(row, () => names().at(by > 0 ? 0 : -1));
    return ahead.length > 0 || Boolean(row);
  }

  #neighbour(by) {
    const keys = [...this.sheet.rows, this.sheet.spare].map((row) => row.key);
    return keys[keys.indexOf(this.#active) + by];
  }

  /** The columns of the active row that can be typed in. */
  #open() {
    return this.columns.map((column) => column.name).filter((name) => !this.#cursor.control(name).disabled);
  }

  /** Those that differ from fish to fish; on the first row, also those that carry or count on. */
  #stops() {
    const { form, season, rows } = this.sheet;
    const row = this.sheet.row(this.#active);
    const first = row === (rows[0] ?? row) ? [...form.carried, ...COUNTING_ON] : [];
    const { values } = this.sheet.read(row);
    const head = season.headIsDue(form, values) ? ["head_number"] : [];
    const marks = values.tag_found ? ["punch_found", "axillary_clip_found"] : [];
    return this.#open().filter((name) => [...form.typed, ...first, ...head, ...marks].includes(name));
  }
}

function isControl(target) {
  return target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
}

function focusedControl() {
  return isControl(document.activeElement) ? document.activeElement : null;
}

/** Puts the lines in order under the header, in groups that the browser skips while out of sight. */
function arrange(table, lines) {
  const groups = Math.ceil(lines.length / ROWS_A_GROUP);
  while (table.children.length <= groups) table.append(h("div", { role: "rowgroup" }));
  lines.forEach((line, place) => {
    const group = table.children[1 + Math.floor(place / ROWS_A_GROUP)];
    const there = place % ROWS_A_GROUP ? lines[place - 1].nextSibling : group.firstChild;
    if (there !== line) group.insertBefore(line, there);
  });
  while (table.children.length > groups + 1) table.lastChild.remove();
}

function widthOf(column, count) {
  const named = WIDTHS[column.name];
  if (typeof named === "string") return named;
  const forValues = column.kind === "date" ? 6.6 : column.free_text ? 9 : column.kind === "text" ? 5.6 : 3.9;
  const forTitle = 0.5 + 0.54 * Math.max(...column.title.split(" ").map((word) => word.length));
  const em = named ?? Math.max(forValues, forTitle);
  return count > 12 ? `${em}em` : `minmax(${Math.max(em, 5.5)}em, 1fr)`;
}
