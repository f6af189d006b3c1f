// What a row is offered before anything is typed in it.
//
// A row keeps what was `typed` and the `seeds` that it was begun with, so changing an earlier row
// never changes a later fish. What is offered follows from those two, until the row is gone back
// to: then it is `settled`, so correcting one cell changes no other.
import { declared } from "./declarations.js";
import { isInSeries, nextInSeries, tagKey } from "./tags.js";
import { clean } from "./values.js";

const MARKS_APPLIED = ["tag_applied", "punch_applied", "axillary_clip_applied"];
const MARKS_FOUND = ["punch_found", "axillary_clip_found", "tag_scar"];
const MOST_SKIPPED = 5000;

/** The seeds of the row after `previous`. `earlier` holds this site's fish so far, oldest first. */
export function seedsAfter(form, previous, earlier, series, known) {
  const seeds = previous ? carriedFrom(form, previous) : {};
  if (form.column.length_type) seeds.length_type ||= form.column.length_type.default;
  const last = (name, test = (fish) => Boolean(fish)) => earlier.findLast((fish) => fish[name] && test(fish));
  if (form.column.fish_number) seeds.fish_number = nextInSeries(String(last("fish_number")?.fish_number ?? 0));
  if (form.column.tag_applied) {
    seeds.tag_applied = nextTag(last("tag_applied")?.tag_applied, series, (key) => known.tag(key));
  }
  if (form.column.head_number) {
    seeds.head_number = nextFree(last("head_number")?.head_number, (key) => known.head(key));
  }
  if (form.column.scale_card) {
    [seeds.scale_card, seeds.scale_position] = nextScale(last("scale_card", (f) => f.fate !== "sacrificed"));
    [seeds.dead_card, seeds.dead_position] = nextScale(last("scale_card", (f) => f.fate === "sacrificed"));
  }
  return seeds;
}

/** The values that stand in a row's untouched cells. */
export function offersFor(form, { typed, seeds, settled }, season) {
  if (settled) return Object.fromEntries(Object.entries(settled).filter(([name]) => !(name in typed)));
  const offers = Object.fromEntries([...form.carried, "fish_number"].map((name) => [name, seeds[name]]));
  offers.tag_applied = seeds.tag_applied;
  if (form.column.tag_found && seeds.head_number !== undefined) {
    const { values } = clean(form.columns, [], { ...offers, ...typed }, season.context);
    const takesHead = season.headIsDue(form, values) && values.fate !== "released";
    if (takesHead) Object.assign(offers, { head_number: seeds.head_number, fate: "sacrificed" });
    const fate = values.fate || (form.column.fate && offers.fate);

    const untagged = "tag_applied" in typed ? !values.tag_applied : Boolean(values.tag_found);
    const bearsMark = ["punch_found", "axillary_clip_found"].some((name) => values[name] === "yes");
    if (untagged || (bearsMark && !typed.tag_applied) || ["sacrificed", "died"].includes(fate)) {
      for (const name of MARKS_APPLIED) delete offers[name];
    }
    if (values.tag_found || values.punch_type) for (const name of MARKS_FOUND) delete offers[name];

    const [card, position] =
      fate === "sacrificed" ? [seeds.dead_card, seeds.dead_position] : [seeds.scale_card, seeds.scale_position];
    offers.scale_card = card;
    const onCard = (typed.scale_card ?? card)?.trim();
    if (onCard) offers.scale_position = onCard === card ? position : "1";
  } else if (form.column.head_number && ["yes", "doubtful"].includes(typed.adipose_clipped)) {
    offers.head_number = seeds.head_number;
  }
  return Object.fromEntries(
    Object.entries(offers).filter(([name, text]) => text && form.column[name] && !(name in typed)),
  );
}

/** What was found on one fish is not supposed of the next: of those flags only "no" carries. */
function carriedFrom(form, { row, values }) {
  const seeds = {};
  for (const name of form.carried) {
    const applied = MARKS_APPLIED.includes(name);
    const found = !applied && form.column[name].default === "unknown";
    const exception = found ? ["yes", "doubtful"].includes(values[name]) : applied && !values.tag_applied;
    seeds[name] = (exception ? undefined : row.typed[name]) ?? row.seeds[name] ?? "";
  }
  return seeds;
}

function nextTag(last, series, isUsed) {
  const own = series.find((one) => last && isInSeries(last, one));
  const next = nextFree(last, isUsed);
  if (next && !own) return next;
  if (own && isInSeries(next, own)) return own.first_tag.replace(/[0-9]+$/, (digits) => /[0-9]+$/.exec(next)?.[0] ?? digits);
  for (const one of series) {
    const first = isUsed(tagKey(one.first_tag)) ? nextFree(one.first_tag, isUsed) : one.first_tag;
    if (isInSeries(first, one)) return first;
  }
  return "";
}

function nextFree(last, isUsed) {
  let next = nextInSeries(last);
  for (let skipped = 0; next && isUsed(tagKey(next)) && skipped < MOST_SKIPPED; skipped++) {
    next = nextInSeries(next);
  }
  return next;
}

function nextScale(fish) {
  if (!fish) return ["", ""];
  const position = Number(fish.scale_position ?? 0);
  if (position >= declared.fish_a_card) return [nextInSeries(fish.scale_card), "1"];
  return [fish.scale_card, position ? String(position + 1) : ""];
}
