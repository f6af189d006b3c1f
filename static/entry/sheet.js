// One sheet on this device: its rows, what they say, and undoing.
import { forms } from "./declarations.js";
import { Known } from "./known.js";
import { offersFor, seedsAfter } from "./offers.js";
import { hoursFished } from "./season.js";
import { HEADING, putRows, randomId } from "./store.js";
import { tagKey } from "./tags.js";
import { asText, clean } from "./values.js";
import { warningsFor } from "./warnings.js";
/** @import { Season } from "./season.js" */

const rowKey = () => randomId().slice(-12);

export class Sheet {
  /** @type {Map<string, Row>} */
  #stored = new Map();
  /** @type {WeakMap<Row, Reading>} */
  #readings = new WeakMap();
  /** @type {Sheet[]} */
  #others = [];
  /** @type {{visit: object, before: Row[]}[]} */
  #undoing = [];
  /** @type {HeadingReading | null} */
  #heading = null;
  /** @type {Row | null} */
  #spare = null;
  #spareKey = rowKey();
  /** @type {Row[]} */
  rows = [];

  /** @param {SheetRecord} record @param {Row[]} rows @param {Season} season */
  constructor(record, rows, season) {
    this.record = record;
    this.form = forms[record.form];
    this.season = season;
    this.known = new Known(this, []);
    this.load(rows);
  }

  get editable() {
    return this.record.state === "draft";
  }

  get heading() {
    if (!this.#heading) {
      const { form, season } = this;
      const row = this.row(HEADING);
      this.#heading = { row, text: row.typed, ...clean(form.heading, form.heading_rules, row.typed, season.context) };
    }
    return this.#heading;
  }

  /** The row after the last, which is stored only once something is typed in it. */
  get spare() {
    return (this.#spare ??= { ...this.newRow({}), key: this.#spareKey, seeds: this.#seeds() });
  }

  get canUndo() {
    return this.#undoing.length > 0;
  }

  /** Takes the rows as they are stored. */
  load(rows) {
    this.#stored = new Map(rows.map((row) => [row.key, row]));
    this.#arrange(true);
  }

  /** Takes the season's latest kit, and the device's sheets that it may lack, oldest first. */
  situate(season, others) {
    [this.season, this.#others] = [season, others];
    this.known = new Known(this, others);
    this.#arrange(true);
  }

  /** Takes rows that another tab wrote. */
  merge(rows) {
    for (const row of rows) this.#stored.set(row.key, row);
    this.#arrange(rows.some((row) => row.key === HEADING));
  }

  row(key) {
    return this.isSpare(key) ? this.spare : /** @type {Row} */ (this.#stored.get(key));
  }

  isSpare(key) {
    return key === this.#spareKey;
  }

  /** A row in which nothing is typed is not a fish, whatever it is offered. */
  isBlank(row) {
    for (const name in row.typed) if (row.typed[name].trim()) return false;
    return true;
  }

  fish() {
    return this.rows.filter((row) => !this.isBlank(row));
  }

  /** Each row is read once, as none is changed in place. */
  read(row) {
    let reading = this.#readings.get(row);
    if (!reading) {
      const { form, season } = this;
      const offers = offersFor(form, row, season);
      const text = { ...offers, ...row.typed };
      const inherited = { date: this.heading.values.date, species: this.heading.values.species };
      const { values, errors } = clean(form.columns, form.rules, text, season.context, inherited);
      const derived = {
        size_class: season.sizeClass(values),
        hours_fished: values.hours_fished == null ? asText(hoursFished(values)) : "",
      };
      const [applied, found, head] = [values.tag_applied, values.tag_found, values.head_number].map(tagKey);
      const tag = applied === found ? "" : applied; // one written under both was only found
      reading = { row, text, offers, derived, values, errors, tag, head };
      this.#readings.set(row, reading);
    }
    return reading;
  }

  warnings(row) {
    return this.isBlank(row) ? [] : warningsFor(this, row);
  }

  /** @returns {Problem[]} What must be corrected or overruled before the sheet can go. */
  problems() {
    const faults = ({ row, errors }) =>
      Object.entries(errors).map(([column, { error }]) => ({ row, column, text: error }));
    const unanswered = (row) =>
      (this.read(row).values.comments ? [] : this.warnings(row))
        .filter((warning) => !warning.advice)
        .map((warning) => ({ ...warning, row, warning: true }));
    return [...faults(this.heading), ...this.fish().flatMap((row) => [...faults(this.read(row)), ...unanswered(row)])];
  }

  /** Everything typed on one `visit` to a row is undone together. */
  type(key, column, text, visit) {
    this.write([this.changed(this.row(key), { [column]: text })], visit);
  }

  /** A copy of a row with more typed in it. */
  changed(row, typed) {
    const sent = this.record.payload?.rows.some(({ key }) => key === row.key);
    const earlier = row.key !== HEADING && !this.isBlank(row) && (sent || row !== this.fish().at(-1));
    return { ...row, ...(earlier && { settled: this.read(row).offers }), typed: { ...row.typed, ...typed } };
  }

  remove(key) {
    if (this.#stored.has(key)) this.write([{ ...this.row(key), removed: true }]);
  }

  /** A new row at the end. It is offered nothing. */
  newRow(typed, place = 0) {
    const order = Math.max(0, ...[...this.#stored.values()].map((row) => row.order)) + 1 + place;
    return { sheet: this.record.id, key: rowKey(), order, typed, seeds: {} };
  }

  write(rows, visit = {}) {
    if (rows[0].key !== HEADING && this.#undoing.at(-1)?.visit !== visit) {
      const before = rows.map((row) => this.#stored.get(row.key) ?? { ...row, removed: true });
      this.#undoing.push({ visit, before });
    }
    putRows(this.record.id, rows);
    this.merge(rows);
  }

  /** Gives the key of the first row that it put back. */
  undo() {
    const [{ before }] = this.#undoing.splice(-1);
    putRows(this.record.id, before);
    this.merge(before);
    return before[0].key;
  }

  /** Puts every row back as it was in `rows`. */
  async restore(rows) {
    const gone = [...this.#stored.values()].map((row) => ({ ...row, removed: true }));
    await putRows(this.record.id, [...gone, ...rows]);
    this.merge([...gone, ...rows]);
  }

  /** @returns {Payload} The sheet as the server takes it. */
  payload() {
    const stated = (columns, { text, values }) =>
      Object.fromEntries(
        columns
          .filter((column) => text[column.name]?.trim() && values[column.name] !== column.default)
          .map((column) => [column.name, asText(values[column.name])]),
      );
    const { id, form, author } = this.record;
    const rows = this.fish().map((row) => ({ key: row.key, ...stated(this.form.columns, this.read(row)) }));
    return { id, form, author, ...stated(this.form.heading, this.heading), rows };
  }

  #arrange(afresh) {
    if (afresh) {
      this.#readings = new WeakMap();
      this.#heading = null;
    }
    this.rows = [...this.#stored.values()]
      .filter((row) => row.key !== HEADING && !row.removed)
      .sort((one, other) => one.order - other.order || (one.key < other.key ? -1 : 1));
    this.known.update();
    this.#spare = null;
    if (this.#stored.has(this.#spareKey)) this.#spareKey = rowKey();
  }

  #seeds() {
    const { form, season } = this;
    const { site } = this.heading.values;
    const alike = this.#others.filter((other) => other.form === form && other.heading.values.site === site);
    const earlier = [
      ...(season.kit.recent[form.name]?.[site] ?? []),
      ...[...alike, this].flatMap((sheet) => sheet.fish().map((row) => sheet.read(row).values)),
    ];
    const previous = this.rows.findLast((row) => !this.isBlank(row));
    const series = season.kit.tag_series.filter((one) => one.site === site);
    return seedsAfter(form, previous && this.read(previous), earlier, series, this.known);
  }
}
