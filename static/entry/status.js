// What is always in sight: the link, the outbox, who is entering, and whether the device is safe.
import { button, byId, h, moment, notice, plural, refill } from "./dom.js";
import { link } from "./outbox.js";
import { handTo, people, person } from "./people.js";
import { SIGN_IN } from "./server.js";
import * as store from "./store.js";

const LINKS = {
  unknown: ["Connecting", ""],
  online: ["Connected", "success"],
  offline: ["No connection", "warning"],
  "signed-out": ["Signed out", "error"],
};

/**
 * Set by the page as it learns of them.
 * @type {{failure: DOMException | null, offline: "pending" | "ready" | "impossible", persistent: boolean, update: ServiceWorker | null}}
 */
export const device = { failure: null, offline: "pending", persistent: true, update: null };

/** @param {SheetRecord[]} records */
export async function showStatus(records) {
  const author = person();
  const count = (state) => records.filter((sheet) => sheet.author === author && sheet.state === state).length;
  const [label, tone] = LINKS[link.state];
  const [contact, known] = await Promise.all([store.pack("contact"), people()]);
  const parts = [
    count("draft") && plural(count("draft"), "draft"),
    count("waiting") && `${count("waiting")} waiting`,
    count("attention") && `${count("attention")} needing attention`,
  ].filter(Boolean);
  refill(
    byId("status"),
    h("span", { class: `badge ${tone}`, role: "status" }, label),
    h("a", { href: "#" }, `Outbox: ${parts.join(", ") || "nothing to send"}`),
    contact && link.state !== "online" && h("span", { class: "quiet" }, `Last contact ${moment(contact)}`),
    device.offline === "ready" && h("span", { class: "quiet" }, "Ready to work offline"),
  );
  refill(
    byId("account"),
    author && h("span", {}, author),
    link.state === "online" && button("Sign out", signOut),
    link.state === "offline" && author && known.size > 1 && button("Change person", () => become("")),
  );
  const mustSignIn = author && (link.state === "signed-out" || (link.state === "online" && link.user !== author));
  refill(
    byId("notices"),
    device.failure && h("p", { class: "notice error", role: "alert" }, `This device could not save (${device.failure.name}). What you typed last may be only on this screen: print it, free some space, and reload.`),
    mustSignIn && notice("warning", h("a", { href: SIGN_IN }, `Sign in as ${author}`), " to send your sheets. You can go on entering: nothing is lost."),
    device.update && notice("", "A new version is ready. Your sheets are kept. ", button("Update now", () => device.update?.postMessage("update"))),
    device.offline === "impossible" && notice("warning", "This page will not open without a connection, because the server is not on HTTPS. What you type is still kept on the device."),
  );
  byId("not-persistent").hidden = device.persistent || location.hash.includes("sheet=");
}

/** The page for when nobody is signed in. */
export class Nobody {
  element = h("div", { class: "home" });

  start() {}

  async refresh() {
    const names = link.state === "offline" ? [...(await people()).keys()] : [];
    refill(
      this.element,
      h("h1", {}, "Who is entering?"),
      names.length > 0 && h("p", {}, "With no connection, choose your name. Your sheets wait until you sign in."),
      h("p", { class: "actions" }, names.length ? names.map((name) => button(name, () => become(name))) : h("a", { class: "button primary", href: SIGN_IN }, "Sign in")),
    );
  }
}

function become(name) {
  handTo(name);
  history.replaceState(null, "", location.pathname);
  dispatchEvent(new HashChangeEvent("hashchange"));
}

function signOut() {
  const token = h("input", { type: "hidden", name: "csrfmiddlewaretoken", value: link.csrf });
  document.body.appendChild(h("form", { method: "post", action: "/sign-out/" }, token)).submit();
}
