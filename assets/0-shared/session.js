// Sends the user's actions to the server, one request at a time, and shows its replies.
// An action stays queued until a reply has taken it in, so none is lost to a slow or absent server.
homog.session = (() => {
  const MAX_ACTIONS = 50;
  let page = null;
  let workspace = null;
  let queue = [];
  let flight = null;
  let serial = 0;
  let again = false;
  let shown = new Map();
  let notices = [];
  let errorPlace = null;
  let exact = null; // the last reply that held results
  const waiting = []; // what is to be done once the server has taken in every change
  const listeners = new WeakMap(); // by queued action, what is to be done with its answer

  const request = () => ({ page: page.path, workspace, actions: queue.slice(0, MAX_ACTIONS), files: homog.uploads.wanted() });

  function send() {
    if (flight || !page || (homog.connection.busy() && homog.sliders.dragging())) {
      again = true;
      return;
    }
    // What an answer leads to must come before the actions that follow it, so those wait.
    const count = Math.min(queue.findIndex((action) => listeners.has(action)) + 1 || queue.length, MAX_ACTIONS);
    again = queue.length > count;
    flight = { serial: ++serial, page, count, time: performance.now() };
    homog.setProps("request", { data: { ...request(), actions: queue.slice(0, count), serial } });
  }

  function enqueue(type, value, near, from) {
    const last = queue.length > (flight?.count ?? 0) ? queue.at(-1) : null;
    // Typed text may be refused, and the move before it must then stand.
    if (type === "slide" && last?.type === type && last.value.id === value.id && typeof value.to === "number") queue.pop();
    queue.push({ type, value, near, ...from });
    notices.splice(0).forEach((place) => place.replaceChildren());
    homog.boxes.restate();
    homog.tracks.forget(type === "slide" ? value.id : null);
    document.body.dataset.state = "busy";
  }

  function showError(error) {
    errorPlace?.replaceChildren();
    errorPlace = error ? homog.say(homog.sliders.blame(error.quantity), [error.text]) : null;
    // It may open below the panel's edge. A slider must not move under the pointer, though.
    if (errorPlace?.closest(".panel") && !homog.sliders.dragging()) errorPlace.scrollIntoView({ block: "nearest" });
    homog.boxes.restate();
  }

  // Setting a property is slow, so only changes are set. What the user is typing is left alone.
  function setAll(props, edited) {
    for (const [id, changes] of Object.entries(props ?? {})) {
      const text = changes.figure ? null : JSON.stringify(changes);
      if (edited.has(id) || (text && shown.get(id) === text)) continue;
      shown.set(id, text);
      homog.setProps(id, changes.figure ? { ...changes, figure: homog.look.dress(changes.figure) } : changes);
    }
  }

  // A preview never stays. If no exact result takes its place, the last one comes back.
  function showResults(reply, edited) {
    if (reply.frame) exact = reply;
    else if (!exact || !document.body.matches(".blended")) return;
    document.body.classList.remove("blended");
    setAll(exact.props, edited);
    homog.paint(exact.frame);
  }

  function receive(reply) {
    if (reply.serial !== flight?.serial) return;
    const found = homog.uploads.receive(reply);
    if (found) return void found.then(homog.session.resend);
    const samePage = flight.page === page;
    const [taken, later] = [queue.splice(0, flight.count), queue.splice(0)];
    for (const { index, answer } of reply.answers ?? []) if (samePage) listeners.get(taken[index])?.(answer);
    queue.push(...later);
    flight = null;
    workspace = reply.workspace ?? workspace;
    homog.connection.heard();
    const settled = !queue.length && !homog.sliders.dragging();
    const edited = homog.controls.edited(reply);
    if (samePage && settled && reply.workspace) {
      document.body.classList.toggle("elsewhere", Boolean(reply.elsewhere));
      document.getElementById("elsewhere-words").textContent = reply.elsewhere ?? "";
      homog.boxes.show(reply.boxes ?? {});
      setAll(reply.controls, edited);
      homog.sliders.show(reply.sliders, edited);
      homog.address.write(reply);
    }
    if (samePage && (settled || !homog.sliders.previewing())) {
      showError(reply.error);
      showResults(reply, edited);
    }
    // A slider's refusal of one value says nothing of the value that it has since moved on to.
    const current = reply.notices.filter(({ near }) => !queue.some((action) => action.type === "slide" && action.near === near));
    for (const { near, lines, failed, box } of current) if (!reply.workspace?.refused[box]) notices.push(homog.say(near, lines, failed));
    if (again) send();
    else if (settled) {
      document.body.dataset.state = "settled";
      for (const use of waiting.splice(0)) use();
    }
  }

  return {
    request,
    enqueue,
    send,
    receive,
    showError,
    page: () => page,
    failed: () => Boolean(errorPlace),
    workspace: () => workspace,
    waited: () => (flight ? performance.now() - flight.time : 0),
    touched: (id) => shown.delete(id),

    asking: () => queue.some((action) => listeners.has(action)),

    preview(frame) {
      showError(null);
      document.body.classList.add("blended");
      homog.paint(frame);
    },

    act(type, value, near, from) {
      enqueue(type, value, near, from);
      send();
    },

    // Sends an action, and gives its answer, if it has one, to `use`.
    ask(type, value, near, use) {
      enqueue(type, value, near);
      listeners.set(queue.at(-1), use);
      send();
    },

    whenSettled(use) {
      if (document.body.dataset.state === "settled") return use();
      waiting.push(use);
      if (!flight) send();
    },

    // Has the server read typed text as a number, for a box whose meaning only the browser knows.
    readNumber(name, text, near, use) {
      homog.session.ask("read-number", { name, text }, near, use);
    },

    // The server was too busy to take the actions in, so they stay queued.
    refused(reply) {
      if (reply.serial !== flight?.serial) return;
      const paused = (flight = { count: 0, time: performance.now() });
      document.body.dataset.state = "busy";
      setTimeout(() => flight === paused && homog.session.resend(), homog.connection.refused());
    },

    refuse: (near, text) => notices.push(homog.say(near, [text])),

    resend() {
      flight = null;
      send();
    },

    arrive(manifest) {
      page = manifest;
      shown = new Map();
      exact = null;
      document.title = `${page.title} · homog`;
      document.body.classList.remove("elsewhere", "blended");
      homog.boxes.show({});
      showError(null);
      homog.sliders.watch(page.sliders);
      homog.jobs.restore();
      homog.address.read();
    },
  };
})();
