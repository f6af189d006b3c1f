// Tag numbers, which are text. estimation/core/tags.py is the server's twin.
import { declared } from "./declarations.js";

export function tagKey(tag) {
  return (tag ?? "").toUpperCase().replace(/[\s-]/g, "");
}

/** "K0199" gives "K0200". Empty if the text ends in no number. */
export function nextInSeries(text) {
  const [, prefix, digits] = /^(.*?)([0-9]+)$/.exec(text ?? "") ?? [];
  return digits ? prefix + String(BigInt(digits) + 1n).padStart(digits.length, "0") : "";
}

export function isInSeries(tag, series) {
  const [one, first, last] = [tag, series.first_tag, series.last_tag].map((text) =>
    /^(.*?)([0-9]+)$/.exec(tagKey(text)),
  );
  if (!one || !first || !last) return false;
  return one[1] === first[1] && +first[2] <= +one[2] && +one[2] <= +last[2];
}

/** The keys that `isApplied` knows and that could be misread as `tag`: a character, a swap, O for 0. */
export function nearMisses(tag, isApplied) {
  const key = tagKey(tag);
  const asDigits = (text) => [...text].map((one) => declared.lookalikes[one] ?? one).join("");
  const candidates = [...key].map((_, place) => key.slice(0, place) + asDigits(key.slice(place)));
  for (let place = 0; place <= key.length; place++) {
    const [head, tail] = [key.slice(0, place), key.slice(place)];
    candidates.push(head + tail.slice(1, 2) + tail.slice(0, 1) + tail.slice(2), head + tail.slice(1));
    for (const one of declared.alphabet) candidates.push(head + one + tail.slice(1), head + one + tail);
  }
  return [...new Set(candidates.filter((one) => one !== key && isApplied(one)))];
}
