// The cell page: clicks on the map, its marker, and the fields, which follow the numbers in their own request.
homog.cell = (() => {
  const PATIENCE_MS = 60000; // The server gives up on a cell before this.
  const RETRY_MS = 400;
  let wanted = null; // the request for the cell that is picked; null while it is being changed
  let flight = null;
  let latest = null;
  let drawn = null;

  const section = () => document.querySelector(".cell-results");

  function mark(state, note) {
    const status = document.getElementById("cell-fields-status");
    section().dataset.fields = state;
    if (status.textContent !== note) status.textContent = note;
  }

  function wait(milliseconds) {
    clearTimeout(flight);
    flight = setTimeout(() => ((flight = null), update()), milliseconds);
  }

  // One request at a time, and then the newest, so a run of clicks costs two solves.
  function ask() {
    if (flight) return;
    wait(PATIENCE_MS);
    homog.setProps("cell-fields-request", { data: { ...wanted, time: Date.now() } });
  }

  function show(stamp) {
    drawn = stamp;
    for (const [id, { data, layout }] of Object.entries(latest.figures ?? {})) {
      homog.setProps(id, { figure: homog.look.dress({ data, layout: { ...layout, meta: { stamp } } }) });
    }
    if (latest.frame) homog.paint(latest.frame);
    homog.say("cell-report", latest.error ? [latest.error] : (latest.report ?? []), Boolean(latest.error));
    section().dataset.numbers = latest.error ? "failed" : "current";
  }

  function update() {
    if (!section()) return;
    if (!wanted || latest?.key !== wanted.key) {
      drawn = null;
      section().dataset.numbers = "old";
      mark("old", !wanted ? "The fields follow when you let go." : latest?.busy ? "Waiting for the solver…" : "Solving this cell…");
      return wanted && ask();
    }
    const stamp = `${latest.key} ${document.documentElement.classList.contains("present")}`;
    if (drawn !== stamp) show(stamp);
    if (!latest.figures?.["cell-speed"]) return mark("none", latest.note);
    if (Object.keys(latest.figures).every((id) => homog.plotOf(id)?._fullLayout?.meta?.stamp === stamp)) mark("current", latest.note);
    else requestAnimationFrame(update);
  }

  function fields(frame) {
    if (!section() || !(frame["picked-x"] || frame["drawn-a"])) return;
    // If the page is new, a reply to the last one has nowhere to land.
    if (!section().dataset.fields) flight = drawn = (clearTimeout(flight), null);
    const [key] = frame["fields-key"] ?? [];
    const { design, options } = homog.session.workspace();
    const superseded = key === undefined || homog.session.request().actions.length;
    const matters = design.obstacles || design.scales || design.depth || design.lattice !== "rectangular";
    wanted = superseded ? null : { key, workspace: matters ? { design, options } : { options } };
    update();
  }

  function marker(frame) {
    const plot = homog.plotOf("cell-map");
    const point = plot?.querySelector(".cartesianlayer .tracepicked .point");
    if (!point || !frame["picked-x"]) return;
    const { xaxis, yaxis } = plot._fullLayout;
    point.setAttribute("transform", `translate(${xaxis.c2p(frame["picked-x"][0])},${yaxis.c2p(frame.a[0])})`);
  }

  addEventListener("click", ({ target, clientX, clientY }) => {
    if (!target.matches?.("#cell-map .nsewdrag")) return;
    const { xaxis, yaxis } = homog.plotOf("cell-map")._fullLayout;
    const { left, top } = target.getBoundingClientRect();
    homog.session.act("cell-pick", { x: xaxis.p2c(clientX - left), a: yaxis.p2c(clientY - top) }, "cell-map");
  }, true);

  // The filter's page opens once the server has taken the cell in, unless it refused.
  homog.commands["cell-use"] = () => {
    homog.address.mark();
    homog.session.act("cell-use", null, "cell-use");
    homog.session.whenSettled(() => section() && !document.querySelector("#cell-use-message.failed p") && homog.address.visit("/"));
  };

  homog.painters.push(marker, fields);
  return {
    outdate() {
      wanted = null;
      update();
    },

    receive(reply) {
      if (!reply) return;
      clearTimeout(flight);
      [flight, latest] = [null, reply.busy ? { busy: true } : reply];
      if (reply.busy) wait(RETRY_MS);
      update();
    },
  };
})();
