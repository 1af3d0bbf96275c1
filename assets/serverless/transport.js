// Answers Dash's requests with no server: from files written at build time, or else from Python in a worker.
(() => {
  const site = window.homogSite;
  const { status } = site;
  const fetchFile = window.fetch.bind(window);
  const JOB = "This runs as a background job, which a browser cannot do.";
  const NO_PYTHON = "Python could not run in this browser, so nothing can be computed. Try reloading the page.";
  const LONGEST_WAIT_MS = 5000;
  const NO_PAGE = { type: "H1", namespace: "dash_html_components", props: { children: "No such page" } };

  /** @type {Map<string, PythonCall>} The calls that wait for Python, by their output. */
  const waiting = new Map();
  /** @type {PythonCall | null} */
  let running = null;
  let isReady = false;

  const worker = new Worker(`${site.files}python-worker.js`, { type: "module" });
  /** @type {object[] | null} Messages for the worker, until it is started. */
  let held = [{ start: { root: site.root, modules: site.modules, packageBytes: site.packageBytes } }];
  status.progress(0, "Fetching Python.");

  // Starting Python takes a whole core and most of the download, so it waits for the first plot, unless that needs it.
  function startPython() {
    firstPlot.disconnect();
    held?.forEach((message) => worker.postMessage(message));
    held = null;
  }
  const firstPlot = new MutationObserver(() => document.querySelector(".js-plotly-plot .trace") && startPython());
  firstPlot.observe(document, { subtree: true, childList: true });
  setTimeout(startPython, LONGEST_WAIT_MS);

  /** @param {string} name */
  async function recorded(name) {
    const response = await fetchFile(site.files + name).catch(() => null);
    if (!response?.ok) {
      status.failed("Part of the site could not be fetched. The connection has dropped, or the site has been replaced. Reload the page.");
      throw new Error(`${name} could not be fetched.`);
    }
    return JSON.parse((await response.text()).replaceAll(site.rootMark, () => site.root));
  }

  /** @type {(one: any, other: any) => boolean} */
  function same(one, other) {
    if (!one || !other || typeof one !== "object") return one === other;
    return Object.keys({ ...one, ...other }).every((key) => same(one[key], other[key]));
  }

  // Python does one thing at a time. An exact result goes before a track, which only prepares for a drag.
  function runNext() {
    if (running || !isReady) return;
    running = waiting.get("reply.data") ?? waiting.values().next().value ?? null;
    if (!running) return;
    waiting.delete(running.output);
    worker.postMessage({ output: running.output, values: JSON.stringify(running.values) });
  }

  /** @type {(output: string, values: unknown[]) => Promise<PythonAnswer | null>} */
  function askPython(output, values) {
    startPython();
    return new Promise((resolve) => {
      waiting.get(output)?.resolve(null); // Dash would throw its answer away, now that there is a newer call.
      waiting.set(output, { output, values, resolve });
      runNext();
    });
  }

  async function keepOffline() {
    try {
      const registration = await navigator.serviceWorker.register(`${site.root}/offline.js`);
      // A browser would look for a newer site only in its own time. With no connection, there is none to be had.
      await registration.update().catch(() => null);
    } catch (error) {
      console.warn("The site will not work offline. That needs HTTPS or localhost, and leave to store data.", error);
    }
  }

  worker.addEventListener("error", ({ message }) => status.failed(`${NO_PYTHON} ${message ?? "Its script did not load."}`));
  worker.addEventListener("message", ({ data }) => {
    if (data.failure) return status.failed(`${NO_PYTHON} ${data.failure}`);
    if (data.stage) return status.progress(data.share, data.stage);
    if (data.ready) {
      isReady = true;
      status.ready();
      keepOffline(); // Only now, so that its downloads do not slow the first visit.
    } else {
      running?.resolve(JSON.parse(data.answer));
      running = null;
    }
    runNext();
  });

  /** @param {string} pathname */
  function pageLayout(pathname) {
    const page = pathname.slice(site.root.length).replace(/(.)\/$/, "$1");
    status.newPage();
    if (!site.layouts[page]) return NO_PAGE;
    const first = site.answers.find(({ given }) => given.page === page)?.given;
    const opening = { open: page, first: isReady ? null : JSON.stringify([first, null]) };
    if (held) held.push(opening);
    else worker.postMessage(opening);
    return recorded(site.layouts[page]);
  }

  /** @type {(output: string, values: any[]) => Promise<unknown>} It gives undefined for a call that was overtaken. */
  async function valueOf(output, values) {
    const [request] = values;
    if (output === "page.children") return pageLayout(request);
    if (site.jobs.includes(output)) {
      status.want("job", JOB);
      return { state: "failed", error: JOB, serial: request.serial, version: 0 };
    }
    const known = site.answers.find((each) => each.output === output && same({ ...request, ...each.given }, request));
    const answer = await (known ? recorded(known.file) : askPython(output, values));
    if (!answer) return undefined;
    if (output === "reply.data" && request.actions.length) status.want("job", null);
    if (output === "reply.data") status.want("export.data", null);
    // A drag that has no track settles each value, and that says what it needs.
    if (output !== "track.data") {
      status.want(output, answer.needs && `Part of this page needs ${answer.needs}, which does not run in a browser.`);
    }
    return known ? { ...answer.value, serial: request.serial } : answer.value;
  }

  /** @param {string} body */
  async function callback(body) {
    const { output, outputs, inputs, state = [] } = JSON.parse(body);
    const value = await valueOf(output, [...inputs, ...state].map((each) => each.value ?? null));
    if (value === undefined) return new Response(null, { status: 204 });
    return Response.json({ multi: true, response: { [outputs.id]: { [outputs.property]: value } } });
  }

  const [shell, callbacks] = [site.shell, site.callbacks].map(recorded);
  window.fetch = async (address, options) => {
    switch (String(address).split("?")[0].split("/").at(-1)) {
      case "_dash-layout":
        return Response.json(await shell);
      case "_dash-dependencies":
        return Response.json(await callbacks);
      case "_dash-update-component":
        return callback(String(options?.body));
      case "healthz":
        return new Response("OK");
      default:
        return fetchFile(address, options);
    }
  };
})();
