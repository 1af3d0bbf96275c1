// Starts and cancels this tab's background jobs, and shows how each stands. docs/developing/jobs.md explains them.
homog.jobs = (() => {
  const LOST_POLL_MS = 8000;
  const POLLS_A_CHECK = 8;
  const runs = new Map(); // The latest of each job.
  const asked = new Set(); // To start once the server has taken in every change.
  let reloaded = false; // If so, the tab's results are those of its own work, even if they are out of date.

  const active = (run) => ["waiting", "running"].includes(run?.status.state);
  const nameOf = (button) => button.closest("[data-job]").dataset.job;
  const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

  // A run that is cancelled gives way to the last that finished, unless the user asks for its result so far.
  const showsEarlier = (run) => Boolean(run.earlier) && run.status.state === "cancelled" && !run.soFar;
  const shownTicket = (run) => (showsEarlier(run) ? run.earlier : run).ticket;

  // The latest finished run of a job that the user starts, as far as a reload needs it.
  function finished(run) {
    if (!run || run.needed !== undefined || run.status.state === "failed") return null;
    const { ticket, serial, status, page } = run;
    return status.state === "done" ? { ticket, serial, status, page } : run.earlier;
  }

  function shareTickets() {
    homog.setProps("job-tickets", { data: Object.fromEntries([...runs].map(([name, run]) => [name, shownTicket(run)])) });
  }

  // The server holds a finished result for a day, so its ticket is all that a reload needs.
  function store() {
    const entries = [...runs].map(([name, run]) => [name, finished(run)]).filter(([, run]) => run);
    homog.stored("sessionStorage", "jobs", JSON.stringify(entries));
  }

  function restore() {
    if (runs.size) return;
    reloaded = Boolean(history.state?.kept);
    for (const [name, run] of JSON.parse(homog.stored("sessionStorage", "jobs") ?? "[]")) {
      runs.set(name, { ...run, standing: {}, drawn: true, restored: true });
    }
    if (runs.size) shareTickets();
  }

  // A restored result that is not the one for this address has no place on the page.
  function discard(name) {
    runs.delete(name);
    store();
    shareTickets();
    homog.session.act("options", {});
  }

  function follow(name, run) {
    const { ticket, serial, page, workspace } = run;
    run.heard = performance.now();
    homog.setProps(`job-${name}-start`, { data: { name, ticket, serial, page, workspace, at: run.heard } });
  }

  function start(name, needed) {
    const before = runs.get(name);
    cancel(name);
    const ticket = crypto.getRandomValues(new Uint32Array(5)).join("-");
    const status = { state: "waiting", version: 0 };
    const serial = (before?.serial ?? 0) + 1;
    const run = { ticket, serial, needed, status, earlier: finished(before), polls: 0, workspace: homog.session.workspace(), standing: {}, page: homog.session.page().path };
    runs.set(name, run);
    store();
    shareTickets();
    follow(name, run);
    if (before?.standing.shown) homog.session.send(); // Takes the old result off the page.
  }

  function cancel(name) {
    asked.delete(name);
    const run = runs.get(name);
    if (!active(run)) return;
    const address = new URL("cancel-job", new URL(document.getElementById("shell").dataset.health, location));
    navigator.sendBeacon(address, new URLSearchParams({ name, ticket: run.ticket }));
    run.status = { ...run.status, state: "cancelled" };
  }

  function describe(run, automatic) {
    const { status, standing, drawn } = run;
    const { state, place, stage, share, error, written, started } = status;
    if (state === "waiting" && place) return [state, `The server is busy. This job is waiting its turn: number ${place} in the queue.`];
    if (state === "waiting") return [state, "Starting…"];
    if (state === "failed") return [state, error];
    if (state === "running" || (state === "done" && !drawn)) {
      const percent = typeof share === "number" && `${Math.floor(100 * share)} %`;
      return ["running", [stage ?? "Running", percent, clock(written - started)].filter(Boolean).join(" · ")];
    }
    if (standing.stale) return ["stale", "Out of date: the design or a setting has changed since this was run."];
    if (showsEarlier(run) && standing.shown) return [state, "Cancelled. This is the last result that was finished."];
    if (state === "cancelled") return [state, standing.shown ? "Cancelled. This is the result so far." : "Cancelled."];
    if (!automatic && !standing.shown) return ["failed", "The server no longer holds this result. Run it again."];
    return [state, `Done in ${written - started < 60 ? `${Math.ceil(written - started)} s` : clock(written - started)}.`];
  }

  function paint() {
    for (const panel of document.querySelectorAll("[data-job]")) {
      const name = panel.dataset.job;
      const run = runs.get(name);
      const automatic = panel.matches(".automatic");
      const idle = !run || run.restored || (automatic && !run.standing.needed && run.drawn);
      const [state, text] = asked.has(name) ? ["waiting", "Starting…"] : idle ? ["idle", ""] : describe(run, automatic);
      const [bar, status, stop] = ["bar", "status", "cancel"].map((part) => panel.querySelector(`.job-${part}`));
      const focused = panel.contains(document.activeElement) && panel.dataset.state !== state;
      const busy = ["waiting", "running"].includes(state);
      panel.dataset.state = state;
      panel.querySelector(".job-start")?.setAttribute("aria-disabled", busy);
      if (focused && !busy) panel.querySelector(".job-start, .job-retry").focus({ preventScroll: true });
      stop.disabled = !busy;
      const other = panel.querySelector(".job-other");
      other.hidden = !(run?.earlier && run.status.state === "cancelled" && run.status.version);
      other.ariaPressed = Boolean(run?.soFar);
      status.ariaLive = state === "running" ? "off" : "polite"; // A screen reader need not hear each second.
      if (status.textContent !== text) status.textContent = text;
      const share = state === "running" ? run.status.share : null;
      bar.ariaValueNow = typeof share === "number" ? Math.floor(100 * share) : null;
      bar.style.setProperty("--share", share ?? 0);
    }
    const preparing = document.querySelector(".job.automatic:is([data-state=waiting], [data-state=running])");
    document.body.classList.toggle("preparing", Boolean(preparing));
    for (const part of document.querySelectorAll("[data-job-result]")) {
      const { stale, shown } = runs.get(part.dataset.jobResult)?.standing ?? {};
      part.toggleAttribute("data-outdated", Boolean(stale));
      part.toggleAttribute("data-held", Boolean(shown));
    }
  }

  // From a poll of Dash's background callback.
  function hear(name, status) {
    const run = runs.get(name);
    if (!status || !active(run) || status.serial < run.serial) return;
    const before = run.status;
    Object.assign(run, { status, heard: performance.now() });
    if (!active(run)) store();
    if (showsEarlier(run)) shareTickets();
    if (!active(run)) homog.tracks.forget(null); // They were solved without this result.
    if (!active(run) && run.page !== homog.session.page().path) run.left = true;
    // Another user's job may have made what an automatic one is to make, as when a class opens one link.
    const recheck = run.needed && ++run.polls % POLLS_A_CHECK === 0 && !homog.sliders.dragging();
    if (!active(run) || recheck || status.version !== before.version) homog.session.send();
    paint();
  }

  // From a reply to `settle`.
  function receive({ jobs }) {
    const settled = document.body.dataset.state === "settled";
    for (const [name, standing] of Object.entries(jobs ?? {})) {
      const run = runs.get(name);
      if (run && shownTicket(run) === standing.ticket) {
        if (run.restored && ((standing.stale && !reloaded) || !standing.shown)) discard(name);
        Object.assign(run, { standing, restored: false });
        const arrived = !run.drawn && !active(run) && settled;
        run.drawn ||= arrived;
        if (arrived && !showsEarlier(run) && standing.address && !standing.stale && !run.left) homog.address.go(standing.address);
      }
      if (!settled || standing.needed === undefined) continue;
      if (standing.needed && standing.needed !== run?.needed) start(name, standing.needed);
      else if (!standing.needed && run) {
        cancel(name);
        Object.assign(run, { needed: null, drawn: true });
      }
    }
    if (settled) [...asked].forEach((name) => start(name, runs.get(name)?.needed));
    paint();
  }

  function showChosen(run) {
    if (run?.earlier) {
      shareTickets();
      homog.tracks.forget(null);
      homog.session.act("options", {});
    }
    paint();
  }

  Object.assign(homog.commands, {
    "start-job"(button) {
      if (button.ariaDisabled === "true") return;
      asked.add(nameOf(button));
      homog.session.send();
      paint();
    },
    "cancel-job"(button) {
      cancel(nameOf(button));
      showChosen(runs.get(nameOf(button)));
    },
    "job-so-far"(button) {
      const run = runs.get(nameOf(button));
      run.soFar = !run.soFar;
      showChosen(run);
    },
  });

  addEventListener("pagehide", () => runs.forEach((_, name) => cancel(name)));
  addEventListener("pageshow", paint);

  // Dash gives up polling after one failed request. Asking again with the same ticket finds the same job.
  setInterval(() => {
    for (const [name, run] of runs) {
      if (active(run) && performance.now() - run.heard > LOST_POLL_MS && !document.body.matches(".offline")) follow(name, run);
    }
  }, 1000);

  return { hear, receive, restore };
})();
