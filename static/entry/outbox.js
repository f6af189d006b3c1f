// Sends finished sheets when it can, and keeps the seasons' kits fresh.
import { remember } from "./people.js";
import { ask, seasonPath } from "./server.js";
import * as store from "./store.js";

const RETRY_MS = 15000;
const IDLE_MS = 120000;
const KIT_MS = 300000; // the least time between two downloads of a kit that nobody asked for
const KITS_UNASKED = 3;
// The server's own words for a refusal. Anything else is the link's doing, and is tried again.
const REFUSALS = ["invalid", "conflict", "stale", "locked", "forbidden", "not_found", "too_large"];

/** `state` is "unknown", "online", "offline" or "signed-out". */
export const link = { state: "unknown", user: "", csrf: "" };
const wanted = new Set();
let queue = Promise.resolve();
let queued = false;
let timer;

/** Runs after any run that is under way. `seasonKey` asks for that season's kit. */
export function sync(seasonKey) {
  if (seasonKey) wanted.add(seasonKey);
  if (!queued) {
    queued = true;
    queue = queue.then(run).catch((error) => store.announce("failure", error));
  }
  return queue;
}

async function run() {
  queued = false;
  clearTimeout(timer);
  try {
    let me = await contact();
    if (me) {
      await releaseUnlocked(me.seasons);
      const own = (await waiting()).filter((sheet) => sheet.author === me.user);
      for (const sheet of own) await send(sheet);
      if (own.length) me = await contact();
    }
    if (me) await refreshKits(me.seasons);
    store.changed();
  } finally {
    const idle = link.state === "online" && (await waiting().catch(() => null))?.length === 0;
    timer = setTimeout(sync, idle ? IDLE_MS : RETRY_MS);
  }
}

async function waiting() {
  const sheets = await store.sheets();
  return sheets.filter((sheet) => sheet.state === "waiting").sort((one, other) => one.created - other.created);
}

async function releaseUnlocked(seasons) {
  /** @param {SheetRecord} record */
  const isFreed = ({ state, refusal, season }) =>
    state === "attention" && refusal?.code === "locked" && seasons.some(({ key, locked }) => key === season && !locked);
  for (const { id } of (await store.sheets()).filter(isFreed)) {
    await store.update(id, (now) => isFreed(now) && { state: "waiting", refusal: null });
  }
}

async function contact() {
  const { body: me } = (await ask("me/")) ?? { body: {} };
  const known = typeof me.user === "string" && Array.isArray(me.seasons);
  link.state = known ? "online" : me.code === "sign_in" ? "signed-out" : "offline";
  if (!known) return null;
  Object.assign(link, { user: me.user, csrf: me.csrf });
  await Promise.all([remember(me.user, me.seasons), store.putPack("contact", Date.now())]);
  return me;
}

async function send({ id, season, payload, amend }) {
  const path = `${seasonPath(season)}sheets/`;
  let reply = await ask(path, payload, link.csrf);
  if (reply?.body.code === "conflict" && amend) {
    reply = await ask(`${path}${id}/amend/`, { sheet: payload, reason: amend }, link.csrf);
  }
  const outcome = outcomeOf(reply, payload);
  // The sheet may have been opened again while it was on its way.
  await store.update(id, (now) => {
    if (now.state === "waiting" && now.payload?.revision === payload.revision) return outcome;
    return outcome.receipt && { receipt: outcome.receipt };
  });
}

/** @returns {Partial<SheetRecord>} */
function outcomeOf(reply, payload) {
  const { status, body } = reply ?? { status: 0, body: {} };
  const isReceipt = body.id === payload.id && body.rows === payload.rows.length && body.received_at;
  if ((status === 200 || status === 201) && isReceipt) return { state: "received", receipt: body, refusal: null };
  if (status >= 400 && REFUSALS.includes(body.code)) return { state: "attention", refusal: body };
  return { tried: Date.now() };
}

/** @param {ListedSeason[]} seasons */
async function refreshKits(seasons) {
  for (const [place, { key, version }] of seasons.entries()) {
    const held = await store.pack(`kit:${key}`);
    const due = held ? Date.now() - held.fetched > KIT_MS : place < KITS_UNASKED;
    if (held?.version === version) await store.putPack(`kit:${key}`, { ...held, fetched: Date.now() });
    else if (due || wanted.has(key)) {
      const kit = (await ask(`${seasonPath(key)}kit/`))?.body;
      if (`${kit?.stock}/${kit?.year}` !== key) continue;
      await store.putPack(`kit:${key}`, { ...kit, fetched: Date.now() });
    }
    wanted.delete(key);
  }
}
