// One written value, read as its column declares. fieldforms/core/values.py is the server's twin.
import { declared } from "./declarations.js";

const patterns = Object.fromEntries(
  Object.entries(declared.patterns).map(([name, source]) => [name, new RegExp(source)]),
);

/**
 * Gives {value}, or {error, cause} with the column's default as its value.
 * @param {Column} column
 */
export function parse(column, raw, context) {
  const text = (raw ?? "").trim();
  const missing = !text || (!column.free_text && declared.missing_marks.includes(text.toLowerCase()));
  if (missing) return column.required ? bad(column, "required") : { value: column.default };
  return (READERS[column.kind] ?? readChoice)(column, text, context);
}

/** Every column's value and the faults among them, by the same rules as the server's. */
export function clean(columns, rules, written, context, inherited = {}) {
  /** @type {Values} */
  const values = {};
  /** @type {Record<string, Fault>} */
  const errors = {};
  for (const column of columns) {
    const { name } = column;
    const inherits = name in inherited && !written[name]?.trim();
    const read = inherits ? { value: inherited[name] } : parse(column, written[name], context);
    values[name] = read.value;
    if (read.error) errors[name] = read;
  }
  for (const rule of rules.filter((one) => isBroken(one, values))) {
    errors[rule.field] ??= { error: rule.message, cause: "rule" };
  }
  return { values, errors };
}

/** What a column can be chosen from, as [value, label]. Empty for one that is typed. */
export function choicesOf(column, context) {
  const named = {
    site: context.sites,
    size_class: context.size_classes,
    species: [...new Set([context.species, ...declared.species.names])],
  }[column.kind];
  return named ? named.map((name) => [name, name]) : column.choices;
}

export function asText(value) {
  return typeof value === "boolean" ? (value ? "yes" : "no") : String(value ?? "");
}

export function loosely(text) {
  return text.toLowerCase().replace(/[_-]/g, " ");
}

function isBroken(rule, values) {
  if (rule.when) {
    return Object.entries(rule.when).every(([name, source]) => RegExp(source).test(values[name] ?? ""));
  }
  const [low, high] = [values[rule.low], values[rule.high]];
  return low != null && high != null && low > high;
}

const READERS = { text: readText, integer: readNumber, number: readNumber, date: readDate, time: readTime };

function readText(column, text) {
  const length = [...text].length;
  const fits = length <= column.max_length;
  if (!fits && !column.pattern) return bad(column, "too_long", { length, most: column.max_length });
  if (patterns.control.test(text) || /\p{Surrogate}/u.test(text)) {
    return bad(column, "control", { value: shown(text) });
  }
  if (column.pattern && !(fits && RegExp(column.pattern).test(text))) {
    return bad(column, "pattern", { value: shown(text), help: column.pattern_help });
  }
  return { value: text };
}

function readNumber(column, text) {
  let written = patterns.decimal_comma.test(text) ? text.replace(",", ".") : text;
  if (patterns.thousands.test(text)) written = text.replace(/[,\s]/g, "");
  if (!patterns.number.test(written)) return bad(column, "number", { value: shown(text) });
  const value = Number(written);
  const parts = { value: text.slice(0, 40), least: column.minimum, most: column.maximum };
  if (value < column.minimum) return bad(column, "too_low", parts);
  if (value > column.maximum) return bad(column, "too_high", parts);
  if (column.kind === "integer" && (!Number.isInteger(value) || patterns.point_or_thousands.test(text))) {
    return bad(column, "integer", { value: shown(text) });
  }
  return { value };
}

function readDate(column, text, context) {
  const [year, month, day] = (patterns.date.exec(text) ?? []).slice(1, 4).map(Number);
  const date = new Date(Date.UTC(year, month - 1, day));
  if (!(year >= 1800) || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) {
    return bad(column, "date", { value: shown(text) });
  }
  const value = date.toISOString().slice(0, 10);
  const { first, last } = context;
  if (first <= value && value <= last) return { value };
  return bad(column, first.endsWith("-01-01") ? "year" : "season", { ...context, value });
}

function readTime(column, text) {
  const found = patterns.time.exec(text) ?? [];
  const [onClock, minute, second] = found.slice(1, 4).map((part) => Number(part ?? 0));
  const hour = found[4] && onClock <= 12 ? (onClock % 12) + (/p/i.test(found[4]) ? 12 : 0) : onClock;
  if (!(hour < 24 && minute < 60 && second < 60)) return bad(column, "time", { value: shown(text) });
  const parts = second ? [hour, minute, second] : [hour, minute];
  return { value: parts.map((part) => String(part).padStart(2, "0")).join(":") };
}

function readChoice(column, text, context) {
  const choices = choicesOf(column, context);
  const spelt = loosely(text);
  const aliases = (column.kind === "species" ? declared.species.aliases : column.aliases) ?? {};
  const match =
    choices.find(([value]) => value === text) ??
    choices.find((names) => names.map(loosely).includes(spelt));
  const value = match ? match[0] : Object.hasOwn(aliases, spelt) ? aliases[spelt] : null;
  if (value === null) {
    const listed = choices.map(([name]) => name).join(", ") || "(none is set up)";
    return bad(column, "choice", { value: shown(text), choices: listed });
  }
  return { value: column.kind === "boolean" ? value === "yes" : value };
}

function bad(column, cause, parts = {}) {
  const template = (cause.startsWith("too_") && column[cause]) || declared.messages[cause];
  return { value: column.default, cause, error: template.replace(/\{(\w+)\}/g, (_, name) => parts[name]) };
}

function shown(text) {
  const characters = [...text].map((one) => (one !== " " && /[\p{C}\p{Z}]/u.test(one) ? "�" : one));
  return `“${characters.slice(0, 40).join("")}${characters.length > 40 ? "…" : ""}”`;
}
