// The lattice to scale, as SVG: one row of obstacles, repeated over fluid that is tinted by concentration.
homog.lattice = (() => {
  const CLEAN = [244, 250, 248];
  const LOADED = [0, 158, 115];
  const OBSTACLE = "#2B3442";
  let latest = null;

  function svg(width, height) {
    const cell = latest["lattice-epsilon"][0] * width;
    const stops = latest["lattice-tint"].map((C, i, all) => {
      const colour = CLEAN.map((clean, k) => Math.round(clean + C * (LOADED[k] - clean)));
      return `<stop offset="${i / (all.length - 1)}" stop-color="rgb(${colour})"/>`;
    });
    const row = latest["lattice-x"].map((x, i) => {
      const r = latest["lattice-R"][i] * cell;
      return `M${x * width - r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
    });
    // Rows closer than a pixel merge into lines.
    const pitch = Math.max(cell, 0.5);
    const half = Math.ceil(height / 2 / pitch);
    const rows = Array.from({ length: 2 * half + 1 }, (_, k) => `<use href="#row" y="${height / 2 + (k - half) * pitch}"/>`);
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
      <defs><linearGradient id="tint">${stops.join("")}</linearGradient><path id="row" d="${row.join("")}"/></defs>
      <rect width="${width}" height="${height}" fill="url(#tint)"/><g fill="${OBSTACLE}">${rows.join("")}</g></svg>`;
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
    if (element !== watched) {
      resizes.disconnect();
      resizes.observe((watched = element));
    }
    draw();
  });

  return { svg };
})();
