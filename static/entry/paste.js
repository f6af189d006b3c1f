// A block of cells from a spreadsheet.
import { plural } from "./dom.js";
import { link } from "./outbox.js";
import { ask, seasonPath } from "./server.js";
import { loosely, parse } from "./values.js";

const PATIENCE_MS = 5000;

export function isBlock(text) {
  return /\t|[\r\n]./.test(text);
}

/**
 * Lands a block on the sheet, from one row on: under the columns that its first line names, or else
 * across `columns`. New rows are offered nothing, since a blank cell there means none.
 * A block that the form's own rules cannot read goes to the importer, if there is a connection.
 * Gives {tone, text}, to tell the person.
 */
export async function paste(sheet, key, columns, text) {
  const lines = cellsOf(text).filter((cells) => cells.some(Boolean));
  const header = (lines[0] ?? []).map((cell) => columnNamed(sheet.form, cell));
  const named = header.filter(Boolean);
  const hasHeader = named.length >= Math.min(2, header.length) && new Set(named).size === named.length;
  const [under, body] = hasHeader ? [header, lines.slice(1)] : [columns, lines];
  let read = {
    rows: body.map((cells) => Object.fromEntries(cells.flatMap((cell, n) => (under[n] ? [[under[n].name, cell]] : [])))),
    left_out: hasHeader ? lines[0].filter((cell, place) => cell && !header[place]) : [],
    overruns: body.some((cells) => cells.slice(under.length).some(Boolean)),
  };
  const isWrong = ([name, cell]) => cell && parse(sheet.form.column[name], cell, sheet.season.context).error;
  if (read.overruns || read.left_out.length || read.rows.some((row) => Object.entries(row).some(isWrong))) {
    const headed = hasHeader || (lines.length > 1 && !/[0-9]/.test(lines[0].join("").replace(/=\s*[0-9]/g, "")));
    const names = columns.slice(0, Math.max(...lines.map((cells) => cells.length))).map(({ name }) => name);
    if (headed || !read.overruns) read = (await byImporter(sheet, headed ? text : `${names.join("\t")}\n${text}`)) ?? read;
  }
  if (!read.rows.length) return { tone: "error", text: "Nothing was pasted: the block has no rows." };
  if (read.overruns) {
    const remedy = "Start further left, or copy its header row too.";
    return { tone: "error", text: `Nothing was pasted: the block runs past the last column. ${remedy}` };
  }
  const start = sheet.rows.findIndex((row) => row.key === key);
  const over = start < 0 ? [] : sheet.rows.slice(start);
  sheet.write(read.rows.map((typed, n) => (over[n] ? sheet.changed(over[n], typed) : sheet.newRow(typed, n))));
  const rest = read.left_out.length ? [`These are not columns of this form, and were left out: ${read.left_out.join(", ")}.`] : [];
  const said = [...(read.notes ?? []), ...rest];
  return { tone: said.length ? "warning" : "success", text: [`Pasted ${plural(read.rows.length, "row")}.`, ...said].join(" ") };
}

async function byImporter({ form, season, heading }, text) {
  if (link.state !== "online") return null;
  const { site, date } = heading.values;
  const reply = await ask(`${seasonPath(season.key)}paste/`, { form: form.name, site, date, text }, link.csrf, PATIENCE_MS);
  return reply?.status === 200 && Array.isArray(reply.body.rows) ? reply.body : null;
}

function columnNamed(form, cell) {
  return form.columns.find((one) => [one.name, one.label, one.title].map(loosely).includes(loosely(cell)));
}

/** Tab-separated text. A spreadsheet puts quotes round a cell that holds a tab or a line break. */
function cellsOf(text) {
  /** @type {string[][]} */
  const lines = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n?|\n|$)/y;
  while (cell.lastIndex < text.length) {
    const [, quoted, plain, end] = /** @type {RegExpExecArray} */ (cell.exec(text)); // it matches anywhere
    lines[lines.length - 1].push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end !== "\t") lines.push([]);
  }
  return lines;
}
