// Runs the dashboard's Python on Pyodide, away from the page's own thread. transport.js sends it one call at a time.
(() => {
  const PACKAGES = "/packages";
  const beside = (/** @type {string} */ name) => new URL(name, location.href).href;
  /** @type {any} The Python object that answers: see homog_app/serverless/worker.py. */
  let python = null;
  let isReady = false;
  let turn = Promise.resolve();

  /** @param {number} total The size of the archive, in bytes. */
  async function fetchPackages(total) {
    const response = await fetch(beside("packages.bin"));
    if (!response.ok || !response.body) throw new Error("Its packages could not be fetched.");
    let received = 0;
    const counter = new TransformStream({
      transform(chunk, stream) {
        received += chunk.length;
        postMessage({ stage: "Fetching Python.", share: (0.5 * received) / total });
        stream.enqueue(chunk);
      },
    });
    const unzipped = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
    return new Uint8Array(await new Response(unzipped).arrayBuffer());
  }

  async function loadRuntime() {
    const [{ loadPyodide }, module] = await Promise.all(["pyodide.js", "pyodide.asm.js"].map((name) => import(beside(name))));
    return loadPyodide({ indexURL: beside("."), packageBaseUrl: beside("."), createPyodideModule: module.default });
  }

  /** @type {(files: any, archive: Uint8Array) => void} The archive's first line gives each file's name and size. */
  function unpack(files, archive) {
    let offset = archive.indexOf("\n".charCodeAt(0)) + 1;
    for (const [name, size] of JSON.parse(new TextDecoder().decode(archive.subarray(0, offset)))) {
      const path = `${PACKAGES}/${name}`;
      files.mkdirTree(path.slice(0, path.lastIndexOf("/")));
      files.writeFile(path, archive.slice(offset, offset + size), { canOwn: true });
      offset += size;
    }
  }

  /** @param {{root: string, modules: Record<string, string>, packageBytes: number}} settings */
  async function start({ root, modules, packageBytes }) {
    const [pyodide, archive] = await Promise.all([loadRuntime(), fetchPackages(packageBytes)]);
    postMessage({ stage: "Starting Python.", share: 0.6 });
    unpack(pyodide.FS, archive);
    pyodide.pyimport("sys").path.append(PACKAGES);
    python = pyodide.pyimport("homog_app.serverless.worker").Worker(root, pyodide.toPy(modules));
    postMessage({ stage: "Starting Python.", share: 0.8 });
  }

  /** @param {any} message */
  async function handle(message) {
    if (message.start) return start(message.start);
    if (!python) return;
    if (message.output) return postMessage({ answer: python.answer(message.output, message.values) });
    python.open(message.open);
    if (isReady) return;
    // The page's first reply came from a file. Solving it again loads the tables before a drag needs them.
    python.answer("reply.data", message.first);
    isReady = true;
    postMessage({ ready: true });
  }

  addEventListener("message", ({ data }) => {
    turn = turn.then(() => handle(data)).catch((error) => {
      console.error(error);
      postMessage({ failure: String(error.message).trim().split("\n").at(-1) });
    });
  });
})();
