// What this device keeps, in IndexedDB. docs/formats.md describes it: every later release opens it.
//
// A row is a record of its own, so two tabs on one sheet never write over each other's fish.
import { openDB, unwrap } from "../vendor/idb.js";

export const HEADING = "heading"; // the key of the row that holds a sheet's heading

/** For `on`. Fires "row" and "sheets" for other tabs' writes, "sheets" for this tab's too, and "failure". */
const events = new EventTarget();
const channel = new BroadcastChannel("escapement");
channel.onmessage = ({ data }) => announce(data.type, data.detail);

/** @type {import("idb").IDBPDatabase<Stores>} */
let database;
const unstored = new Map(); // by sheet, the rows whose write failed: each later write tries them again

export async function open() {
  database = await openDB("escapement", 1, {
    upgrade(created) {
      created.createObjectStore("sheets", { keyPath: "id" });
      created.createObjectStore("rows", { keyPath: ["sheet", "key"] });
      created.createObjectStore("packs");
    },
    blocking() {
      database.close(); // a later release wants to upgrade it
      location.reload();
    },
    terminated() {
      open().catch((error) => announce("failure", error)); // a browser can close it without warning
    },
  });
}

export const sheets = () => database.getAll("sheets");
export const rowsOf = (id) => database.getAll("rows", ofSheet(id));
export const headingOf = (id) => /** @type {Promise<Row>} */ (database.get("rows", [id, HEADING]));
/** @type {<Name extends keyof Packs>(name: Name) => Promise<Packs[Name] | undefined>} */
export const pack = (name) => /** @type {Promise<any>} */ (database.get("packs", name));
/** @type {<Name extends keyof Packs>(name: Name, value: Packs[Name]) => Promise<unknown>} */
export const putPack = (name, value) => database.put("packs", value, name);

/** @param {SheetRecord} record @param {Row} heading */
export async function addSheet(record, heading) {
  const transaction = database.transaction(["sheets", "rows"], "readwrite");
  const [sheetStore, rowStore] = [transaction.objectStore("sheets"), transaction.objectStore("rows")];
  await Promise.all([sheetStore.add(record), rowStore.add(heading), transaction.done]);
  changed();
}

/** Commits at once, without waiting for this page, which may be closing. */
export async function putRows(id, changes) {
  const rows = [...(unstored.get(id) ?? []), ...changes];
  unstored.delete(id);
  try {
    const transaction = database.transaction(["sheets", "rows"], "readwrite");
    const rowStore = unwrap(transaction).objectStore("rows");
    for (const row of rows) rowStore.put(row);
    const reading = transaction.objectStore("sheets").get(id);
    transaction.commit?.();
    const [record] = await Promise.all([reading, transaction.done]);
    channel.postMessage({ type: "row", detail: { id, rows } });
    // Another tab finished the sheet a moment ago, without this change.
    if (record?.state !== "draft") await update(id, () => ({ state: "draft" }));
  } catch (error) {
    unstored.set(id, [...new Map([...rows, ...(unstored.get(id) ?? [])].map((row) => [row.key, row])).values()]);
    announce("failure", error);
  }
}

/** Whether every row that was typed on this sheet is stored. */
export async function isWhole(id) {
  if (unstored.has(id)) await putRows(id, []);
  return !unstored.has(id);
}

/**
 * Changes a sheet by what `change` gives, if anything, in one transaction.
 * @param {string} id
 * @param {(record: SheetRecord, rows: Row[]) => Partial<SheetRecord> | false | undefined} change
 */
export async function update(id, change) {
  const transaction = database.transaction(["sheets", "rows"], "readwrite", { durability: "strict" });
  const [sheetStore, rowStore] = [transaction.objectStore("sheets"), transaction.objectStore("rows")];
  const [record, rows] = await Promise.all([sheetStore.get(id), rowStore.getAll(ofSheet(id))]);
  if (!record) throw new DOMException("The sheet is no longer stored.", "NotFoundError");
  const changes = change(record, rows);
  await Promise.all([changes && sheetStore.put({ ...record, ...changes }), transaction.done]);
  if (changes) changed();
  return Boolean(changes);
}

export function changed() {
  channel.postMessage({ type: "sheets" });
  announce("sheets");
}

export function randomId() {
  const digits = [...crypto.getRandomValues(new Uint8Array(30))].map((byte) => (byte % 16).toString(16));
  return "xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx".replace(/x/g, () => digits.pop() ?? "");
}

function ofSheet(id) {
  return IDBKeyRange.bound([id], [id, []]);
}

/** Calls `listener` with the detail of each such event. */
export function on(type, listener, options = {}) {
  events.addEventListener(type, (event) => listener(/** @type {CustomEvent} */ (event).detail), options);
}

export function announce(type, detail) {
  events.dispatchEvent(new CustomEvent(type, { detail }));
}
