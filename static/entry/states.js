// Where a sheet stands, in words.
import { h, moment } from "./dom.js";

const STATES = {
  draft: ["Draft", ""],
  waiting: ["Waiting", "warning"],
  received: ["Received", "success"],
  attention: ["Needs attention", "error"],
  discarded: ["Discarded", ""],
};

/** @param {SheetRecord} record */
export function badge({ state }) {
  const [label, tone] = STATES[state];
  return h("span", { class: `badge ${tone}`, "data-state": state }, label);
}

/** @param {SheetRecord} record */
export function standing({ id, state, receipt, refusal, filed, tried }, season) {
  const since = season?.atOffice(id);
  return {
    draft: () => "Saved on this device. It is sent once you finish it.",
    waiting: () =>
      ["Saved on this device, until the office has it.", tried && `Last tried ${moment(tried)}.`, filed && `Saved to a file ${moment(filed)}.`]
        .filter(Boolean)
        .join(" "),
    received: () => `The office has had it since ${moment(receipt?.received_at)}${since ? `, and has ${since} it` : ""}.`,
    attention: () => `The office refused it. ${refusal?.detail.split("\n")[0]}`,
    discarded: () => "It will not be sent.",
  }[state]();
}
