// The few controls of the ordinary pages that need a script.
document.querySelector("[data-print]")?.addEventListener("click", () => print());

for (const button of document.querySelectorAll("[data-add-row]")) {
  const body = button.closest("section")?.querySelector("tbody");
  if (!body) continue;
  const spare = document.importNode(body.rows[body.rows.length - 1], true);
  button.addEventListener("click", () => {
    const row = document.importNode(spare, true);
    for (const element of row.querySelectorAll("*")) {
      for (const name of ["id", "name", "list"]) {
        const numbered = element.getAttribute(name)?.replace(/-\d+-/, `-${body.rows.length + 1}-`);
        if (numbered) element.setAttribute(name, numbered);
      }
    }
    body.append(row);
    row.querySelector("input")?.focus();
  });
}

// Says that a file is too large before a slow link has carried it.
document.querySelector("[data-most-bytes]")?.addEventListener("change", (event) => {
  const target = /** @type {HTMLInputElement} */ (event.target);
  const most = Number(target.dataset.mostBytes);
  const tooLarge = (target.files?.[0]?.size ?? 0) > most;
  target.setCustomValidity(tooLarge ? `A file holds at most ${most / 2 ** 20} MB. Split it by year or site.` : "");
  target.reportValidity();
});

for (const button of document.querySelectorAll("button")) {
  const { copy } = button.dataset;
  if (copy === undefined) continue;
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(copy);
    button.textContent = "Copied";
  });
}

const zone = /** @type {Control | null} */ (document.getElementById("time_zone"));
if (zone && !zone.value) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
