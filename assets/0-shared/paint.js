// Paints a frame: its numbers, its lines, and whatever the other painters take from it.
(() => {
  const RAISED = { "-": "⁻", ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].entries()) };
  const NOTHING_PASSES = 1e12; // As in figures/readings.py.
  const followed = new WeakMap(); // by plot, the ranges that a drag last gave its axes
  const timesTen = (power) => `×10${[...String(power)].map((sign) => RAISED[sign]).join("")}`;

  function format(value, digits) {
    const size = Math.abs(Number(value.toPrecision(digits)));
    if (size === 0) return "0";
    if (size >= 1e-3 && size < 1e6) return size < 10 ** digits ? value.toPrecision(digits) : value.toFixed(0);
    const [figures, power] = value.toExponential(digits - 1).split("e");
    return figures + timesTen(Number(power));
  }

  // The figures and the unit of a removal, which never reads as 100 %. `logs` is −log₁₀ of the share that passes.
  function removal(percent, logs, digits) {
    if (logs === undefined && percent > 99.9999) return ["> 99.9999", " %"];
    logs ??= -Math.log10(1 - percent / 100);
    if (logs > NOTHING_PASSES / 2) return ["all", ""];
    if (logs >= 6) return [format(logs, 3), " log"];
    return [logs < 1.5 ? format(percent, digits) : (100 - 10 ** (2 - logs)).toFixed(Math.max(2, Math.floor(logs) - 1)), " %"];
  }

  function numbers(frame) {
    for (const element of document.querySelectorAll("[data-number]")) {
      const [key, digits] = [element.dataset.number, Number(element.dataset.digits)];
      const [[value], [logs]] = [frame[key] ?? [], frame[`${key}:logs`] ?? []];
      if (value === undefined) continue;
      if (value === null) element.textContent = "–";
      else if (element.matches(".removal")) [element.textContent, element.nextSibling.textContent] = removal(value, logs, digits);
      else if (logs > 20) element.textContent = (10 ** (Math.ceil(logs) - logs)).toFixed(1) + timesTen(-Math.ceil(logs));
      else element.textContent = format(value, digits);
      element.dataset.exact = value;
    }
  }

  const axesOf = (plot, trace) => ["x", "y"].map((letter) => plot._fullLayout[`${letter}axis${trace[`${letter}axis`]?.slice(1) ?? ""}`]);
  const pixel = (axis, value) => Math.max(-1e4, Math.min(1e4, axis.c2p(value, true))).toFixed(1);

  // Writing a line's path is many times quicker than any call to Plotly, and leaves the axes still. A null breaks a line.
  function draw(plot, trace) {
    const { x, y } = trace;
    const [across, up] = axesOf(plot, trace);
    const points = y.map((value, i) => value !== null && x[i] !== null && (value > 0 || up.type !== "log") && `${pixel(across, x[i])},${pixel(up, value)}`);
    const group = plot.querySelector(`.scatterlayer .trace${trace.uid}`);
    const [path, ...others] = group?.querySelectorAll("path.js-line") ?? [];
    path?.setAttribute("d", points.map((point, i) => (point ? (points[i - 1] ? "L" : "M") + point : "")).join(""));
    for (const other of others) other.setAttribute("d", "");
    group?.querySelectorAll("path.point").forEach((dot, i) => dot.setAttribute("transform", `translate(${points[i] || "-1e4,0"})`));
  }

  // The range that holds these values with room to spare, or null if the present one will do.
  function refitted({ type, range: [low, high] }, values, follows) {
    if (type === "log") {
      const logs = values.filter((value) => value > 0).map(Math.log10);
      const [least, most] = [Math.min(...logs), Math.max(...logs)];
      return least < low || most > high ? [Math.min(low, Math.floor(least)), Math.max(high, Math.ceil(most))] : null;
    }
    const [least, most] = [Math.min(...values), Math.max(...values)];
    if (follows === "from zero") return most > high || (most > 0 && most < high / 6) ? [0, 2 * most] : null;
    const room = (high - low) / 2;
    return least < low || most > high ? [least < low ? least - room : low, most > high ? most + room : high] : null;
  }

  // An axis that `meta.follows` names holds still until its curves leave it or shrink to nothing. A zoomed one is left alone.
  function follow(plot) {
    const changes = {};
    for (const [letter, follows] of Object.entries(plot.layout.meta?.follows ?? {})) {
      const axis = plot._fullLayout[`${letter}axis`];
      const isShown = (range) => range?.length && range.every((end, k) => Math.abs(end - axis.range[k]) <= 1e-9 * Math.abs(end));
      if (!axis.autorange && !isShown(follows.range) && !isShown(followed.get(plot)?.[letter])) continue;
      const shown = plot.data.filter((trace) => trace.meta !== "decoration" && trace.visible !== "legendonly");
      const range = refitted(axis, shown.flatMap((trace) => trace[letter]).filter((value) => value !== null), follows.how);
      if (!range) continue;
      const ticks = axis.type === "log" && { dtick: Math.ceil((range[1] - range[0]) / 5) };
      changes[`${letter}axis`] = { ...plot.layout[`${letter}axis`], range: [...range], autorange: false, ...ticks };
      followed.set(plot, { ...followed.get(plot), [letter]: range });
    }
    // Dash would answer a relayout by drawing its own, older figure again.
    if (Object.keys(changes).length) Plotly.react(plot, plot.data, { ...plot.layout, ...changes, datarevision: performance.now() });
  }

  // The trace's data change with its line, so a zoom in between redraws the same line.
  function lines(frame) {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      const traces = (plot.data ?? []).filter(({ uid }) => frame[uid] && frame[`${uid}:x`]);
      for (const trace of traces) Object.assign(trace, { x: frame[`${trace.uid}:x`], y: frame[trace.uid] });
      if (traces.length && homog.sliders.previewing()) follow(plot);
      for (const trace of traces) draw(plot, trace);
    }
  }

  homog.painters.push(numbers, lines);
  homog.format = format;
  homog.follow = follow;
  homog.paint = (frame) => homog.painters.forEach((painter) => painter(frame));
})();
