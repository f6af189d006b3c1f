// The tags and head numbers in use: the office's as of the last contact, and this device's since.
/** @import { Sheet } from "./sheet.js" */
/** @typedef {{tags: Map<string, KnownFish>, heads: Map<string, KnownFish>}} InUse */

export class Known {
  /** @type {InUse} */
  #nearby = { tags: new Map(), heads: new Map() };
  /** @type {InUse | null} */
  #own = null;

  /**
   * @param {Sheet} sheet
   * @param {Sheet[]} others This device's sheets of the season that the office's list may lack.
   */
  constructor(sheet, others) {
    this.sheet = sheet;
    // A head is rightly on both its fish's form and the coded wire tag form.
    this.headsOfFish = Boolean(sheet.form.column.tag_found);
    for (const other of others) {
      for (const row of other.fish()) this.#add(this.#nearby, other, row, {});
    }
  }

  /** The sheet's own rows have changed. */
  update() {
    this.#own = null;
  }

  get #here() {
    if (!this.#own) {
      const own = { tags: new Map(), heads: new Map() };
      this.sheet.rows.forEach((row, place) => {
        if (!this.sheet.isBlank(row)) this.#add(own, this.sheet, row, { row: row.key, number: place + 1 });
      });
      this.#own = own;
    }
    return this.#own;
  }

  tag(key) {
    return this.#find("tags", key);
  }

  head(key) {
    return this.headsOfFish ? this.#find("heads", key) : this.#here.heads.get(key);
  }

  /** @param {keyof InUse} kind @param {string} key */
  #find(kind, key) {
    const atOffice = this.sheet.season[kind].get(key);
    const here = this.#here[kind].get(key);
    // Once a sheet has left the device, the office's list can hold its own fish.
    const isOwn = this.sheet.record.payload && here && atOffice?.date === here.date;
    return (isOwn ? here : atOffice) ?? this.#nearby[kind].get(key) ?? here;
  }

  #add({ tags, heads }, sheet, row, place) {
    const { values, tag, head } = sheet.read(row);
    if (!tag && !head) return;
    const mef = sheet.season.mefOf(values);
    const fish = { tag: values.tag_applied, sex: values.sex, mef, date: values.date, ...place };
    if (tag && !tags.has(tag)) tags.set(tag, fish);
    if (head && !heads.has(head) && (sheet === this.sheet || sheet.form.column.tag_found)) heads.set(head, fish);
  }
}
