// Paints a frame: its numbers, its lines, and whatever the other painters take from it.
(() => {
  const RAISED = { "-": "⁻", ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].entries()) };

  function format(value, digits) {
    const size = Math.abs(Number(value.toPrecision(digits)));
    if (size === 0) return "0";
    if (size >= 1e-3 && size < 1e6) return size < 10 ** digits ? value.toPrecision(digits) : value.toFixed(0);
    const [figures, power] = value.toExponential(digits - 1).split("e");
    return `${figures}×10${[...String(Number(power))].map((sign) => RAISED[sign]).join("")}`;
  }

  function numbers(frame) {
    for (const element of document.querySelectorAll("[data-number]")) {
      const [value] = frame[element.dataset.number] ?? [];
      if (value === undefined) continue;
      element.textContent = value === null ? "–" : format(value, Number(element.dataset.digits));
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
  homog.paint = (frame) => homog.painters.forEach((painter) => painter(frame));
})();
