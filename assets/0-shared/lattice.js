// The lattice to scale, as SVG: one row of obstacles, repeated over fluid that is tinted by concentration.
homog.lattice = (() => {
  const CLEAN = [244, 250, 248];
  const LOADED = [0, 158, 115];
  const OBSTACLE = "#2B3442";
  const GUIDE = "#7B8494";
  let latest = null;
  let length = 1; // over the unloaded length
  const CIRCLES = { shift: 0, shapes: [] };
  let pattern = CIRCLES;

  // Each shape is drawn once, about its centroid and with x2 upwards.
  function readPattern(frame) {
    const numbers = [...frame["lattice-outlines"]];
    const shapes = frame["lattice-counts"].map((count) => {
      const [x, y, ...points] = numbers.splice(0, 2 * count).map((value, k) => (k % 2 ? -value : value));
      return { x, y, points };
    });
    return { shift: frame["lattice-shift"][0], shapes, spheres: frame["lattice-dimensions"]?.[0] === 3 };
  }

  // One path is far quicker to repaint than an element for each obstacle. Points within a pixel are skipped.
  function outline({ points }, x, y, size) {
    const kept = [];
    let last = [Infinity, Infinity];
    for (let k = 0; k < points.length; k += 2) {
      const point = [x + size * points[k], y + size * points[k + 1]];
      if (Math.hypot(point[0] - last[0], point[1] - last[1]) < 1) continue;
      kept.push((last = point).map((value) => value.toFixed(2)));
    }
    return `M${kept.join(" ")}z`;
  }

  // A path for each cell of one row.
  function columns(frame, { shift, shapes }, width) {
    const cell = frame["lattice-epsilon"][0] * width;
    return frame["lattice-x"].map((place, i, places) => {
      const [x, size] = [place * width, frame["lattice-R"][i] * cell];
      if (!shapes.length) {
        const arc = `a${size},${size} 0 1 0`;
        return `M${x - size},${((i * shift) % 1) * cell}${arc} ${2 * size},0${arc} ${-2 * size},0`;
      }
      const length = (((places[i + 1] ?? 2 - place) - (places[i - 1] ?? -place)) / 2) * width;
      return shapes.map((shape) => outline(shape, x + shape.x * length, shape.y * cell, size)).join("");
    });
  }

  // Light from the upper left, as a gradient to lay over the obstacles' own colour.
  const SHADE = `<radialGradient id="shade" cx=".36" cy=".32" r=".72"><stop stop-color="#fff" stop-opacity=".8"/>
    <stop offset=".45" stop-color="#fff" stop-opacity=".2"/><stop offset="1" stop-opacity=".35"/></radialGradient>`;

  // Each sphere needs an element of its own, because a gradient spans the whole of a path.
  const shading = (row, { spheres }) => (spheres ? row.map((d) => `<path d="${d}" fill="url(#shade)"/>`).join("") : "");

  // Thousands of gradients would slow a drag, so small spheres get one path of highlights.
  function glints(width) {
    if (!pattern.spheres) return "";
    const row = columns({ ...latest, "lattice-R": latest["lattice-R"].map((R) => 0.5 * R) }, pattern, width);
    return `<path d="${row.join("")}" fill="#fff" opacity=".35"/>`;
  }

  // The room that a squeezed filter has given up, behind the screen at its outlet.
  function unloaded(width, whole, height) {
    if (whole - width < 0.5) return "";
    const [room, share] = [whole - width, `${(100 * length).toFixed(0)} %`];
    const lines = room > 66 ? ["Squeezed", `to ${share}`] : room > 34 ? [share, "long"] : [];
    const text = lines.map((words, k) => `<text x="${(width + whole) / 2}" y="${height / 2 - 3 + 15 * k}">${words}</text>`);
    return `<g class="unloaded" font-family="Inter, system-ui, sans-serif" font-size="12" text-anchor="middle" fill="${GUIDE}">
      <path d="M${width},1H${whole - 1}V${height - 1}H${width}" fill="none" stroke="${GUIDE}" stroke-width="1.5" stroke-dasharray="5 4"/>
      <path d="M${width},0V${height}" stroke="${GUIDE}" stroke-width="3"/>${text.join("")}</g>`;
  }

  function svg(whole, height) {
    const width = whole * length;
    const cell = latest["lattice-epsilon"][0] * width;
    const stops = latest["lattice-tint"].map((C, i, all) => {
      const colour = CLEAN.map((clean, k) => Math.round(clean + C * (LOADED[k] - clean)));
      return `<stop offset="${i / (all.length - 1)}" stop-color="rgb(${colour})"/>`;
    });
    const row = columns(latest, pattern, width);
    // Rows closer than a pixel merge into lines.
    const pitch = Math.max(cell, 0.5);
    const half = Math.ceil(height / 2 / pitch) + (pattern.shapes.length ? 2 : 0);
    const rows = Array.from({ length: 2 * half + 1 }, (_, k) => `<use href="#obstacles-row" y="${height / 2 + (k - half) * pitch}"/>`);
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${whole}" height="${height}" viewBox="0 0 ${whole} ${height}">
      <defs><linearGradient id="tint">${stops.join("")}</linearGradient>${pattern.spheres ? SHADE : ""}
      <g id="obstacles-row"><path id="row" d="${row.join("")}"/>${cell > 12 ? shading(row, pattern) : glints(width)}</g></defs>
      <rect width="${width}" height="${height}" fill="url(#tint)"/><g fill="${OBSTACLE}">${rows.join("")}</g>${unloaded(width, whole, height)}</svg>`;
  }

  let size = null;
  let watched = null;
  const draw = () => size && (watched.innerHTML = svg(size.width, size.height));
  const resizes = new ResizeObserver(([{ contentRect }]) => {
    size = contentRect;
    draw();
  });

  homog.painters.push((frame) => {
    const element = document.getElementById("lattice");
    if (!element || !frame["lattice-x"]) return;
    latest = frame;
    length = frame["lattice-length"]?.[0] ?? 1;
    if (element !== watched) {
      pattern = CIRCLES;
      resizes.disconnect();
      resizes.observe((watched = element));
    }
    if (frame["lattice-shift"]) pattern = readPattern(frame);
    draw();
  });

  homog.commands["edit-obstacles"] = () => {
    homog.session.whenSettled(() => homog.address.visit("/cell", { "cell-lattice": "own" }));
  };

  return { svg, readPattern, columns, shading, SHADE };
})();
