// Opening and beginning sheets on this device.
import { forms } from "./declarations.js";
import { Season } from "./season.js";
import { Sheet } from "./sheet.js";
import * as store from "./store.js";

const FROM_LAST_SHEET = ["crew", "stream_code", "mesh", "district", "subdistrict", "water_type", "sample_source", "sample_type", "method"];

export async function seasonOf(key) {
  const kit = await store.pack(`kit:${key}`);
  return kit && new Season(kit);
}

/** @param {SheetRecord} record */
export async function openSheet(record) {
  const sheet = new Sheet(record, await store.rowsOf(record.id), await seasonOfSheet(record));
  await situate(sheet);
  return sheet;
}

/**
 * Gives a sheet the latest kit, and everyone's sheets on this device that the kit may lack.
 * @param {Sheet} sheet
 */
export async function situate(sheet) {
  const season = await seasonOfSheet(sheet.record);
  const unheard = (await sheetsOf(season.key)).filter(
    ({ id, state, receipt }) => id !== sheet.record.id && !(state === "received" && receipt && receipt.version <= season.kit.version),
  );
  const others = await Promise.all(unheard.map(async (one) => new Sheet(one, await store.rowsOf(one.id), season)));
  sheet.situate(season, others);
}

/** The id of this person's draft of that form for the site and day, begun now if there is none. */
export async function draftFor(author, season, form, site, { another = false } = {}) {
  const typed = { site, date: season.today(), stream_code: season.site(site).stream_code };
  for (const record of (await sheetsOf(season.key)).filter((one) => one.form === form).reverse()) {
    const last = (await store.headingOf(record.id)).typed;
    if (last.site !== site) continue;
    if (record.state === "draft" && record.author === author && last.date === typed.date) {
      if (!another || (await store.rowsOf(record.id)).length === 1) return record.id;
    }
    for (const name of FROM_LAST_SHEET) typed[name] ||= last[name];
  }
  const id = store.randomId();
  const stated = forms[form].heading.map(({ name }) => [name, typed[name]]).filter(([, text]) => text);
  await store.addSheet(
    { id, author, season: season.key, form, state: "draft", created: Date.now() },
    { sheet: id, key: store.HEADING, order: 0, typed: Object.fromEntries(stated), seeds: {} },
  );
  return id;
}

/** A sheet is begun only with its season's kit, and no kit is removed. */
async function seasonOfSheet(record) {
  return /** @type {Season} */ (await seasonOf(record.season));
}

async function sheetsOf(seasonKey) {
  const sheets = (await store.sheets()).filter((one) => one.season === seasonKey && one.state !== "discarded");
  return sheets.sort((one, other) => one.created - other.created);
}
