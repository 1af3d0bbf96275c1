// The service worker, which keeps a copy of the whole site. The builder writes `offlineSite` above this line,
// so a newer site has a new service worker, which fetches its own copy and deletes the old one.
(() => {
  const worker = /** @type {any} */ (self);
  const { version, folder, files } = worker.offlineSite;
  const root = worker.registration.scope;
  const [family, own] = [`homog ${root} `, `homog ${root} ${version}`];
  const PATIENCE_MS = 4000;

  async function copySite() {
    const cache = await caches.open(own);
    await Promise.all(files.map(async (/** @type {string} */ name) => {
      // What is in the versioned folder never changes, so the browser's own copy of it is good.
      const response = await fetch(root + name, { cache: name.startsWith(folder) ? "force-cache" : "no-cache" });
      if (!response.ok) throw new Error(`${name} could not be fetched.`);
      // Some hosts redirect index.html to its folder, and a page may not be answered with a redirected response.
      await cache.put(root + name, new Response(await response.blob(), { headers: response.headers }));
    }));
    await worker.skipWaiting();
  }

  async function deleteOlderCopies() {
    const older = (await caches.keys()).filter((name) => name.startsWith(family) && name !== own);
    await Promise.all(older.map((name) => caches.delete(name)));
    await worker.clients.claim();
  }

  /** @param {Request} request */
  async function answer(request) {
    const address = request.url.split(/[?#]/)[0];
    const cache = await caches.open(own);
    const copy = (await cache.match(address)) ?? (await cache.match(`${address.replace(/\/$/, "")}/index.html`));
    if (!copy) return fetch(request);
    if (address.startsWith(root + folder)) return copy;
    // The host is asked first for a page, so that a newer site shows at once. The final slash spares a
    // redirect, which would lose the workspace that a reload keeps in the history.
    const isPage = request.mode === "navigate" && !address.startsWith(`${root}manual`) && !address.endsWith(".html");
    const options = { cache: /** @type {const} */ ("no-cache"), signal: AbortSignal.timeout(PATIENCE_MS) };
    try {
      const fresh = await (isPage ? fetch(address.replace(/\/?$/, "/"), options) : fetch(request));
      return fresh.status >= 400 || (isPage && fresh.redirected) ? copy : fresh;
    } catch {
      return copy;
    }
  }

  worker.addEventListener("install", (/** @type {any} */ event) => event.waitUntil(copySite()));
  worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(deleteOlderCopies()));
  worker.addEventListener("fetch", (/** @type {any} */ event) => {
    if (event.request.method === "GET" && event.request.url.startsWith(root)) event.respondWith(answer(event.request));
  });
})();
