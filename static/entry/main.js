// The entry page. Its address after # says what it shows: season=, with form= and site=, or sheet=.
import { forms } from "./declarations.js";
import { draftFor, openSheet, seasonOf } from "./device.js";
import { byId, fill, h } from "./dom.js";
import { Editor } from "./editor.js";
import { Home } from "./home.js";
import { sync } from "./outbox.js";
import { person } from "./people.js";
import { device, Nobody, showStatus } from "./status.js";
import * as store from "./store.js";

const container = byId("view");
/** @type {Home | Editor | Nobody} */
let view;
let author;
let leaving = new AbortController();
let turns = Promise.resolve();

/** One change to the page at a time. */
function inTurn(task) {
  turns = turns.then(task).catch((error) => fail(error));
}

async function route() {
  author = person();
  const records = await store.sheets();
  const next = await viewFor(new URLSearchParams(location.hash.slice(1)), records);
  await next.refresh(await store.sheets());
  leaving.abort();
  [view, leaving] = [next, new AbortController()];
  fill(container, view.element);
  await showStatus(await store.sheets());
  scrollTo(0, 0);
  view.start(leaving.signal);
}

async function viewFor(asked, records) {
  if (!author) return new Nobody();
  const [key, form, site] = ["season", "form", "site"].map((name) => asked.get(name));
  const season = key && (await seasonOf(key));
  if (key) {
    const synced = sync(key);
    const hash = location.hash;
    if (form && !season?.site(site)) synced.then(() => retry(hash, key, site));
  }
  let id = asked.get("sheet");
  if (Object.hasOwn(forms, form) && season?.site(site)) {
    id = await draftFor(author, season, form, site);
    history.replaceState(null, "", `#sheet=${id}`);
    records = await store.sheets();
  }
  const record = records.find((sheet) => sheet.id === id && sheet.author === author);
  return record ? new Editor(await openSheet(record)) : new Home(author, key);
}

/** A link to a site's form can come before the device has heard of the site. */
async function retry(hash, key, site) {
  if (location.hash === hash && (await seasonOf(key))?.site(site)) inTurn(route);
}

async function refresh() {
  if (person() !== author) return route();
  const records = await store.sheets();
  await Promise.all([view.refresh(records), showStatus(records)]);
}

function fail(error) {
  if (error instanceof DOMException) device.failure = error; // as all of storage's errors are
  reportError(error);
  showStatus([]).catch(() => container.prepend(unusable(error)));
}

function unusable(error) {
  const text = `This browser will not keep sheets (${error.name}). Leave private browsing, or allow this site to store data.`;
  return h("p", { class: "notice error", role: "alert" }, text);
}

function learn(facts) {
  Object.assign(device, facts);
  inTurn(async () => showStatus(await store.sheets()));
}

async function installOffline() {
  const workers = navigator.serviceWorker;
  if (!workers) return learn({ offline: "impossible" });
  workers.ready.then(() => learn({ offline: "ready" }));
  workers.addEventListener("controllerchange", () => device.update && location.reload());
  const registration = await workers.register("/sw.js").catch(() => null); // tried again on each load
  if (!registration) return;
  const look = () => workers.controller && registration.waiting && learn({ update: registration.waiting });
  const watch = () => registration.installing?.addEventListener("statechange", look);
  registration.addEventListener("updatefound", watch);
  watch();
  look();
  registration.update().catch(() => {});
}

try {
  await store.open();
  inTurn(route);
  addEventListener("hashchange", () => inTurn(route));
  store.on("sheets", () => inTurn(refresh));
  store.on("failure", fail);
  for (const change of ["online", "offline"]) addEventListener(change, () => sync());
  document.addEventListener("visibilitychange", () => document.hidden || sync());
  sync();
  installOffline();
  Promise.resolve(navigator.storage?.persist?.() ?? false).then((persistent) => learn({ persistent }));
} catch (error) {
  container.append(unusable(error));
}
