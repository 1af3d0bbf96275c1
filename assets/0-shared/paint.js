// Paints a frame: its numbers, its lines, and whatever the other painters take from it.
(() => {
  const RAISED = { "-": "⁻", ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].entries()) };
  const NOTHING_PASSES = 1e12; // As in figures/readings.py.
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

  // Writing a line's path is many times quicker than any call to Plotly, and leaves the axes still.
  // The trace's data change with it, so a zoom in between redraws the same line.
  function lines(frame) {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      for (const trace of plot.data ?? []) {
        const [x, y] = [frame[`${trace.uid}:x`], frame[trace.uid]];
        const path = x && plot.querySelector(`.trace${trace.uid} path.js-line`);
        if (!path) continue;
        Object.assign(trace, { x, y });
        const [across, up] = ["x", "y"].map((letter) => plot._fullLayout[`${letter}axis${trace[`${letter}axis`]?.slice(1) ?? ""}`]);
        const pixel = (axis, value) => Math.max(-1e4, Math.min(1e4, axis.c2p(value, true))).toFixed(1);
        const drawn = y.map((value, i) => (value > 0 || up.type !== "log") && `${pixel(across, x[i])},${pixel(up, value)}`);
        const points = drawn.filter(Boolean);
        path.setAttribute("d", points.length ? `M${points.join("L")}` : "");
      }
    }
  }

  homog.painters.push(numbers, lines);
  homog.format = format;
  homog.paint = (frame) => homog.painters.forEach((painter) => painter(frame));
})();
