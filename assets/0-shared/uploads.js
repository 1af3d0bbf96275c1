// Keeps the contents of the workspace's large files, which the server only caches. See framework/uploads.py.
homog.uploads = (() => {
  const MAX_KEPT = 20;
  /** @type {Map<string, string | null>} By key, the contents in base64, or null if this browser lacks them. */
  const contents = new Map();
  /** @type {string[]} The keys of the files that the next request takes along. */
  let wanted = [];

  /** @type {(request: IDBRequest) => Promise<any>} */
  const done = (request) => new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));

  /** @returns {Promise<IDBObjectStore>} */
  async function store() {
    const opening = indexedDB.open("homog-fit", 1); // Older links to /fit find their data under this name.
    opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "key" }).createIndex("time", "time");
    return (await done(opening)).transaction("files", "readwrite").objectStore("files");
  }

  /** @type {(key: string, data: string) => Promise<void>} */
  async function keep(key, data) {
    contents.set(key, data);
    try {
      const kept = await store();
      await done(kept.put({ key, data, time: Date.now() }));
      for (const old of (await done(kept.index("time").getAllKeys())).slice(0, -MAX_KEPT)) kept.delete(old);
    } catch {
      homog.toast("This browser would not store the data, so a reload may lose them.");
    }
  }

  /** @param {string} key */
  async function recall(key) {
    if (contents.has(key)) return;
    const file = await store().then((kept) => done(kept.get(key))).catch(() => null);
    if (!contents.has(key)) contents.set(key, file?.data ?? null);
  }

  /** @type {(workspace: any) => string[]} */
  const keysOf = (workspace) => Object.values(workspace?.files ?? {}).flatMap(({ key }) => key ?? []);
  /** @param {string[]} keys */
  const held = (keys) => Object.fromEntries(keys.filter((key) => contents.get(key)).map((key) => [key, contents.get(key) ?? ""]));

  return {
    wanted: () => held(wanted),
    all: () => held(keysOf(homog.session.workspace())),

    /**
     * Takes in a reply. If the server lacked a file that this browser may have, the request must be sent again
     * with it, and the result is a promise of the time to do so. Otherwise it is null.
     * @param {{ workspace?: object, files?: Record<string, string>, missing?: string[] }} reply
     */
    receive({ workspace, files = {}, missing = [] }) {
      for (const [key, data] of Object.entries(files)) if (!contents.get(key)) keep(key, data);
      const recalled = Promise.all(keysOf(workspace).map(recall));
      const untried = missing.some((key) => contents.get(key) !== null && !wanted.includes(key));
      wanted = untried ? [...new Set([...wanted, ...missing])] : [];
      return untried ? recalled : null;
    },
  };
})();
