// What is unlikely about a row. A comment on the row overrules it.
import { declared } from "./declarations.js";
import { moment } from "./dom.js";
import { dayName } from "./season.js";
import { isInSeries, nearMisses, tagKey } from "./tags.js";
/** @import { Sheet } from "./sheet.js" */
/** @typedef {(sheet: Sheet, row: Row, values: Values) => Generator<Warning>} Check */

const MOST_SUGGESTED = 5;
const ALIKE_MM = 30;

/**
 * A warning that is `advice` tells something and needs no comment.
 * @param {Sheet} sheet
 * @param {Row} row
 */
export function warningsFor(sheet, row) {
  const { values } = sheet.read(row);
  return [futureDate, tagApplied, tagFound, head, sizeClass].flatMap((check) => [...check(sheet, row, values)]);
}

/** @type {Check} */
function* futureDate({ season, heading }, row, values) {
  const text = values.date !== heading.values.date && season.doubtAbout(values.date); // else the heading asks
  if (text) yield { column: "date", text };
}

/** @type {Check} */
function* tagApplied({ known, season }, row, values) {
  const [tag, column] = [values.tag_applied, "tag_applied"];
  if (!tag || tagKey(tag) === tagKey(values.tag_found)) return;
  const first = known.tag(tagKey(tag));
  const series = season.kit.tag_series;
  if (first && first.row !== row.key) {
    yield { column, text: `Tag ${tag} is already used, ${describe(first)}.` };
  } else if (series.length && !series.some((one) => isInSeries(tag, one))) {
    yield { column, text: `Tag ${tag} is in none of this season's tag series.` };
  }
}

/** @type {Check} */
function* tagFound({ known, season }, row, values) {
  const [tag, column] = [values.tag_found, "tag_found"];
  if (!tag) return;
  const marked = known.tag(tagKey(tag));
  const mef = season.mefOf(values);
  const gap = (fish) => (fish.mef && mef ? Math.abs(fish.mef - mef) : 0);
  const otherSex = (fish) => Boolean(fish.sex && values.sex && fish.sex !== values.sex);
  const unlikeness = (fish) => gap(fish) + (otherSex(fish) ? declared.length_tolerance_mm + 1 : 0);
  const near = (most) =>
    nearMisses(tag, (key) => known.tag(key))
      .flatMap((key) => known.tag(key) ?? [])
      .filter((fish) => unlikeness(fish) <= most)
      .sort((one, other) => unlikeness(one) - unlikeness(other))
      .slice(0, MOST_SUGGESTED)
      .map((fish) => ({ value: fish.tag ?? "", label: `${fish.tag}, ${describe(fish)}` }));
  if (!marked) {
    const suggestions = near(Infinity);
    const text = `Tag ${tag} was never applied, as of ${moment(season.kit.fetched)}. Read it again.`;
    yield { column, text, suggestions };
    return;
  }
  const text = `Tag ${tag} was applied ${describe(marked)}.`;
  if (marked.date > values.date) yield { column, text: `${text} That is after this day.` };
  else if (gap(marked) > declared.length_tolerance_mm) {
    yield { column: "length_mm", text: `${text} This fish's length is far from that.`, suggestions: near(ALIKE_MM) };
  } else if (otherSex(marked)) {
    yield { column: "sex", text: `${text} This fish is of the other sex.`, suggestions: near(ALIKE_MM) };
  } else yield { column, text, advice: true };
}

/** @type {Check} */
function* head({ form, known, season }, row, values) {
  const [number, column] = [values.head_number, "head_number"];
  const first = number && known.head(tagKey(number));
  if (first && first.row !== row.key) {
    yield { column, text: `Head number ${number} is already used, ${describe(first)}.` };
  }
  if (season.headIsDue(form, values)) {
    const dead = form.name === "fishery_sample" || values.condition === "carcass" || values.fate === "died";
    const text = `Adipose-clipped: ${dead ? "take its head" : "sacrifice this fish, take its head"} and give it a head number.`;
    yield { column, text, advice: Boolean(number), urgent: true };
  }
}

/** @type {Check} */
function* sizeClass({ form, season }, row, values) {
  if (!form.column.size_class || !(form.column.tag_found || !form.column.length_mm)) return;
  if (season.kit.size_classes.length > 1 && !values.size_class && !season.sizeClass(values)) {
    const lacking = form.column.length_mm ? "no usable length and no size class" : "no size class";
    const text = `With ${lacking}, this row is left out of the estimate.`;
    yield { column: "size_class", text, advice: true, late: true };
  }
}

/** @param {KnownFish} fish */
function describe({ number, date, sex, mef }) {
  const fish = [sex, mef && `${Math.round(mef)} mm`].filter(Boolean).join(", ");
  return `on ${number ? `row ${number}` : dayName(date)}${fish && ` (${fish})`}`;
}
