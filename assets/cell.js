// The cell page: clicks on the map, its marker, and the fields, which follow the numbers in their own request.
homog.cell = (() => {
  const PATIENCE_MS = 15000;
  let wanted = null; // the request for the cell whose numbers are shown; null during a drag
  let flight = null;
  let latest = null;
  let drawn = null;

  const section = () => document.querySelector(".cell-results");

  function mark(state, note) {
    const status = document.getElementById("cell-fields-status");
    section().dataset.fields = state;
    if (status.textContent !== note) status.textContent = note;
  }

  // One request at a time, and then the newest, so a run of clicks costs two solves.
  function ask() {
    if (flight) return;
    flight = setTimeout(() => ((flight = null), update()), PATIENCE_MS);
    homog.setProps("cell-fields-request", { data: { ...wanted, time: Date.now() } });
  }

  function update() {
    if (!section()) return;
    if (!wanted) return mark("old", "The fields follow when you let go.");
    if (latest?.key !== wanted.key) {
      mark("old", "Solving this cell…");
      return ask();
    }
    if (!latest.figures) return mark("none", latest.note);
    const stamp = `${latest.key} ${document.documentElement.classList.contains("present")}`;
    if (drawn !== stamp) {
      drawn = stamp;
      for (const [id, { data, layout }] of Object.entries(latest.figures)) {
        homog.setProps(id, { figure: homog.look.dress({ data, layout: { ...layout, meta: { stamp } } }) });
      }
    }
    if (section().dataset.fields === "none") mark("old", "Solving this cell…");
    if (Object.keys(latest.figures).every((id) => homog.plotOf(id)?._fullLayout?.meta?.stamp === stamp)) mark("current", latest.note);
    else requestAnimationFrame(update);
  }

  function fields(frame) {
    if (!section() || !frame["picked-x"]) return;
    if (!section().dataset.fields) {
      // The page is new, and a reply to the last one has nowhere to land.
      clearTimeout(flight);
      flight = drawn = null;
      mark("old", "");
    }
    const [key] = frame["fields-key"] ?? [];
    wanted = key === undefined ? null : { key, options: homog.session.workspace().options };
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

  homog.painters.push(marker, fields);
  return {
    receive(reply) {
      if (!reply) return;
      clearTimeout(flight);
      [flight, latest] = [null, reply];
      update();
    },
  };
})();
