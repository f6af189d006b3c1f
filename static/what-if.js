// Answers "what if" as it is typed. The server does the sums, so they are written once.
/** @type {AbortController | undefined} */
let asking;

document.addEventListener("input", async ({ target }) => {
  const { form } = /** @type {Control} */ (target);
  if (form?.id !== "what-if") return;
  asking?.abort();
  asking = new AbortController();
  const query = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
  const answer = () => /** @type {HTMLElement} */ (document.getElementById("answer"));
  try {
    const response = await fetch(`?${query}&what_if`, { signal: asking.signal });
    if (!response.ok || response.redirected) throw new TypeError(response.statusText);
    answer().innerHTML = await response.text();
    history.replaceState(null, "", `?${query}`); // so that new data answer the same question
  } catch (error) {
    if (/** @type {Error} */ (error).name !== "AbortError") answer().textContent = "The server cannot be reached.";
  }
});
