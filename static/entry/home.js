// The first page: begin a sheet, and see where each one on this device stands.
import { forms } from "./declarations.js";
import { draftFor, seasonOf } from "./device.js";
import { button, field, fill, h, notice, options, plural, refill } from "./dom.js";
import { isUnsent, saveOutboxFile } from "./file.js";
import { link, sync } from "./outbox.js";
import { people } from "./people.js";
import { dayName } from "./season.js";
import { badge, standing } from "./states.js";
import * as store from "./store.js";

const ORDER = ["attention", "draft", "waiting", "received"];
const MOST_RECEIVED = 30;

export class Home {
  constructor(author, seasonKey) {
    this.author = author;
    this.seasonKey = seasonKey;
    this.begin = h("section");
    this.list = h("div");
    this.said = h("div", { role: "status" });
    const outbox = h("section", {}, h("h2", {}, "On this device"), this.said, this.list);
    this.element = h("div", { class: "home" }, h("h1", {}, "Enter a sheet"), this.begin, outbox);
  }

  start() {}

  async refresh(records) {
    const seasons = (await people()).get(this.author) ?? [];
    const asked = [this.seasonKey, localStorage.getItem(`season:${this.author}`)];
    const key = asked.find((one) => seasons.some((listed) => listed.key === one)) ?? seasons[0]?.key;
    this.season = key ? await seasonOf(key) : undefined;
    refill(this.begin, this.#beginning(seasons, key));
    refill(this.list, await this.#sheets(records));
  }

  #beginning(seasons, key) {
    const { season, author } = this;
    if (!key) {
      const lack = {
        online: "You cannot enter for any season yet. Ask a stock's biologist for the role of crew.",
        unknown: "Asking the office for your seasons…",
      };
      return h("p", { class: "empty" }, lack[link.state] ?? "This page needs a connection and your sign-in once, to get your seasons.");
    }
    localStorage.setItem(`season:${author}`, key);
    const onchange = ({ target }) => (location.hash = `season=${target.value}`);
    const chooser = field("Season", h("select", { id: "season", onchange }, options(seasons.map((one) => [one.key, one.name]), key)));
    if (!season?.kit.sites.length) {
      const lack = season ? "This season has no sites yet. Its biologist adds them in the settings." : "This season is not on the device yet. It comes with the next connection.";
      return [h("div", { class: "actions level" }, chooser), h("p", { class: "empty" }, lack)];
    }
    const memory = `site:${author}:${key}`;
    const site = season.site(localStorage.getItem(memory)) ?? season.kit.sites.find((one) => one.role === "marking") ?? season.kit.sites[0];
    const choose = async ({ target }) => {
      localStorage.setItem(memory, target.value);
      await this.refresh(await store.sheets());
      document.getElementById("site")?.focus();
    };
    const sites = options(season.kit.sites.map(({ code }) => [code, season.siteName(code)]), site.code);
    const open = (form) => async () => (location.hash = `sheet=${await draftFor(author, this.season, form.name, site.code, { another: true })}`);
    const buttons = (usual) =>
      Object.values(forms)
        .filter((form) => form.usual_at.includes(site.role) === usual)
        .map((form) => button(form.title, open(form), { class: usual && "primary" }));
    return [
      h("div", { class: "actions level" }, chooser, field("Site", h("select", { id: "site", onchange: choose }, sites))),
      season.settings.simulated && h("p", {}, h("span", { class: "badge simulated" }, "Simulated data")),
      season.kit.locked && notice("warning", "This season is locked. New sheets stay on this device until it is unlocked."),
      h("p", { class: "actions" }, buttons(true)),
      h("details", {}, h("summary", {}, "Other forms"), h("p", { class: "actions" }, buttons(false))),
      h("p", {}, h("a", { href: `/stocks/${key}/today/` }, "Today's work, findings and blank paper"), " (with a connection)"),
    ];
  }

  /** @param {SheetRecord[]} records */
  async #sheets(records) {
    const newest = [...records].sort((one, other) => other.created - one.created);
    const own = newest.filter((sheet) => sheet.author === this.author);
    const inState = (state) => own.filter((sheet) => sheet.state === state).slice(0, state === "received" ? MOST_RECEIVED : undefined);
    const items = (sheets) => Promise.all(sheets.map((sheet) => this.#item(sheet)));
    const [listed, discarded] = [await items(ORDER.flatMap(inState)), await items(inState("discarded"))];
    const others = newest.filter((sheet) => sheet.author !== this.author && (isUnsent(sheet) || sheet.state === "draft"));
    const authors = [...new Set(others.map((sheet) => sheet.author))].join(", ");
    return [
      others.length > 0 && notice("", `This device also holds ${plural(others.length, "unsent sheet")} by ${authors}. Each goes with its author's sign-in.`),
      records.some(isUnsent) && h("p", { class: "actions" }, own.some(({ state }) => state === "waiting") && button("Send now", () => sync()), button("Save a file for satellite email", () => this.#saveFile())),
      listed.length ? h("ul", { class: "outbox" }, listed) : h("p", { class: "empty" }, "No sheet of yours is on this device yet."),
      discarded.length > 0 && h("details", {}, h("summary", {}, "Discarded"), h("ul", { class: "outbox" }, discarded)),
    ];
  }

  /** @param {SheetRecord} record */
  async #item(record) {
    const rows = await store.rowsOf(record.id);
    const { site, date } = rows.find((row) => row.key === store.HEADING)?.typed ?? {};
    const filled = rows.filter((row) => row.key !== store.HEADING && !row.removed && Object.values(row.typed).some(Boolean));
    const season = record.season === this.season?.key ? this.season : null;
    const title = `${forms[record.form].title}, ${season ? season.siteName(site) : `${site} (${record.season})`}, ${dayName(date)}`;
    const day = record.state === "draft" || filled.length ? plural(filled.length, "row") : record.payload?.fished === "no" ? "No work done" : "No fish";
    return h("li", {}, h("a", { href: `#sheet=${record.id}` }, title), badge(record), h("p", { class: "quiet" }, `${day}. ${standing(record, season)}`));
  }

  async #saveFile() {
    const { name, bytes, sheets } = await saveOutboxFile();
    const size = `${Math.ceil(bytes / 1000)} kB`;
    fill(this.said, notice("success", `Saved ${name}: ${plural(sheets, "finished sheet")}, ${size}. Email it to the office, where it is uploaded from the front page. The sheets stay here too, and nothing doubles.`));
  }
}
