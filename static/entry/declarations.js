// The forms, rules and messages, as the server declares them. They come with the page.
import { byId } from "./dom.js";

/** @type {Declarations} */
export const declared = JSON.parse(byId("declarations").textContent);
export const forms = declared.forms;

for (const form of Object.values(forms)) {
  form.column = Object.fromEntries(form.columns.map((column) => [column.name, column]));
}
