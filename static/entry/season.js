// A season as this device last heard of it, and what follows from its settings.
import { tagKey } from "./tags.js";

const DAY = 86400000;

export class Season {
  /** @param {Kit} kit */
  constructor(kit) {
    this.kit = kit;
    this.settings = kit.season;
    this.key = `${kit.stock}/${kit.year}`;
    const [first, last] = [kit.first_day ?? `${kit.year}-01-01`, kit.last_day ?? `${kit.year}-12-31`];
    const dated = (monthDay) => `${(monthDay < first.slice(5) ? last : first).slice(0, 4)}-${monthDay}`;
    this.context = {
      year: kit.year,
      first,
      last,
      species: kit.species,
      sites: kit.sites.map((site) => site.code),
      size_classes: kit.size_classes.map((size) => size.name),
    };
    /** @type {Map<string, KnownFish>} */
    this.tags = new Map(
      kit.tags.map(([tag, sex, mef, day]) => [tagKey(tag), { tag, sex, mef, date: dated(day) }]),
    );
    /** @type {Map<string, KnownFish>} */
    this.heads = new Map(kit.heads.map(([number, day]) => [tagKey(number), { date: dated(day) }]));
  }

  site(code) {
    return this.kit.sites.find((site) => site.code === code);
  }

  /** "voided", "reviewed" or "corrected", if the office has done that to a sheet. */
  atOffice(id) {
    return this.kit.at_office[id.slice(0, 8)];
  }

  siteName(code) {
    return this.site(code)?.name || code;
  }

  /** The date on the river. Outside the season, its last day with a sheet. */
  today() {
    const day = this.#dateOnTheRiver();
    return this.context.first <= day && day <= this.context.last ? day : (this.kit.last_date ?? "");
  }

  /** What to ask about a date that is still to come, or else nothing. */
  doubtAbout(date) {
    const today = this.#dateOnTheRiver();
    if (!date || date <= today) return "";
    return `${dayName(date)} ${date.slice(0, 4)} is after today, ${dayName(today)} ${today.slice(0, 4)}. Is the date right? It enters no estimate until that day.`;
  }

  #dateOnTheRiver() {
    return new Date().toLocaleDateString("sv-SE", { timeZone: this.settings.time_zone });
  }

  /** A length as mid-eye to fork, or null if its type has no conversion. */
  mef(length, type = "MEF") {
    if (length == null || type === "MEF") return length ?? null;
    const line = this.kit.length_conversions.find((one) => one.length_type === type);
    return line ? line.intercept + line.slope * length : null;
  }

  /** A row's MEF: as measured, or else converted. */
  mefOf(values) {
    return values.mef_mm ?? this.mef(values.length_mm, values.length_type);
  }

  /**
   * The size class that a row's lengths give, or "". estimation/core/sizes.py is the server's twin.
   * @param {Values} values
   */
  sizeClass({ length_mm: length, length_type: type, mef_mm: measured, poh_mm: poh }) {
    const sizes = this.kit.size_classes;
    const reached = (mm, least) => sizes.findLast((size) => mm >= size[least])?.name ?? "";
    if (!measured && length != null && type === "CAF" && sizes[0].least_caf_mm != null) {
      return reached(length, "least_caf_mm");
    }
    const mef = measured ?? this.mef(length, type) ?? this.mef(poh, "POH");
    return mef == null ? "" : reached(mef, "least_mm");
  }

  /** Whether this fish's head must be taken. fieldforms/checks/fish/heads.py is the server's twin. */
  headIsDue(form, values) {
    const { sacrifice, sacrifice_under_mm: under } = this.settings;
    const clipped = ["yes", "doubtful"].includes(values.adipose_clipped);
    if (!clipped || sacrifice === "none" || !form.column.tag_found) return false;
    if (form.name === "spawning_sample" && ["single", "slashes"].includes(values.lower_punch)) {
      return false;
    }
    return (
      sacrifice === "all" ||
      (this.mefOf(values) ?? under) < under ||
      form.name === "fishery_sample" ||
      ["sacrificed", "died"].includes(values.fate) ||
      values.spawn_stage === "post" ||
      ["carcass", "d", "lps"].includes(values.condition.toLowerCase())
    );
  }
}

/** Sunday to Saturday; week 1 ends on the year's first Saturday. */
export function statWeek(date) {
  const newYear = new Date(`${date.slice(0, 4)}-01-01`);
  return Math.floor(((Date.parse(date) - newYear.getTime()) / DAY + newYear.getUTCDay()) / 7) + 1;
}

export function dayName(date) {
  if (!date || Number.isNaN(Date.parse(date))) return "no date";
  return new Date(date).toLocaleDateString("en-GB", { day: "numeric", month: "long", timeZone: "UTC" });
}

/**
 * Time on site less processing, or null. A spell can run past midnight.
 * @param {Values} values
 */
export function hoursFished({ start_time: start, end_time: end, processing_minutes: processing }) {
  if (!start || !end) return null;
  const onSite = (Date.parse(`1970-01-02T${end}Z`) - Date.parse(`1970-01-01T${start}Z`)) % DAY;
  const hours = onSite / 3600000 - (processing ?? 0) / 60;
  return hours > 0 ? Math.round(hours * 100) / 100 : null;
}
