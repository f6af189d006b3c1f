// Served as /sw.js, after RELEASE and FILES (each address with its hash) are put before it.
// It stores the entry page's own files and nothing else. Sheets are in IndexedDB, untouched here.
const ENTRY = "/entry/";
const PREFIX = "escapement-";
const CACHE = PREFIX + RELEASE;
const worker = /** @type {ServiceWorkerGlobalScope & typeof globalThis} */ (self);

worker.addEventListener("install", (event) => {
  // By its hash, a sign-in page or a captive portal's is never taken for one of the files.
  const requests = Object.entries(FILES).map(
    ([url, integrity]) => new Request(url, { integrity, cache: "no-cache" }),
  );
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

worker.addEventListener("activate", (event) => event.waitUntil(dropOlderReleases()));
worker.addEventListener("message", (event) => event.data === "update" && worker.skipWaiting());

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || url.origin !== location.origin) return;
  if (url.pathname === ENTRY || (url.pathname in FILES && isForEntryPage(request))) {
    event.respondWith(stored(url.pathname).then((response) => response ?? fetch(request)));
  } else if (request.mode === "navigate") {
    event.respondWith(fetch(request).catch(() => Response.redirect(ENTRY)));
  }
});

/** @param {Request} request */
function isForEntryPage(request) {
  return request.referrer.includes(ENTRY);
}

/** @param {string} path */
function stored(path) {
  return caches.match(path, { cacheName: CACHE, ignoreVary: true });
}

async function dropOlderReleases() {
  for (const name of await caches.keys()) {
    if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  }
  await worker.clients.claim();
}
