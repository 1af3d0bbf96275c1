// The medium to scale, as SVG. A filter too thick to draw whole is shown at its inlet, middle and outlet.
(() => {
  const [CLEAN, LOADED, SOLID] = [[244, 250, 248], [0, 158, 115], "#2B3442"];
  const MIN_SPACING_PX = 7;
  const [GAP_PX, CAPTION_PX] = [14, 22];
  let latest = null;
  let size = null;
  let watched = null;

  function at(key, x) {
    const values = latest[`medium-${key}`];
    const place = Math.min(Math.max(x, 0), 1) * (values.length - 1);
    const i = Math.min(Math.floor(place), values.length - 2);
    return values[i] + (place - i) * (values[i + 1] - values[i]);
  }

  // The same for a given column and row, so that the picture holds still during a drag.
  function jitter(column, row, axis) {
    const wave = Math.sin(127.1 * column + 311.7 * row + 74.7 * axis) * 43758.5453;
    return 2 * (wave - Math.floor(wave)) - 1;
  }

  function length(metres) {
    const [unit, name] = [[1, "m"], [1e-3, "mm"], [1e-6, "µm"]].find(([each]) => metres >= 0.9995 * each) ?? [1e-9, "nm"];
    return `${Number((metres / unit).toPrecision(3))} ${name}`;
  }

  // A view `width` wide that starts at the share `from` of the thickness, at `zoom` pixels a metre.
  function view(index, left, width, height, from, zoom) {
    const [shift, random] = latest["medium-pattern"];
    const depth = (pixel) => from + pixel / (zoom * latest["medium-thickness"][0]);
    let path = "";
    for (let column = 0, start = 0; start < width; column++) {
      const [r, along, across] = [at("diameter", depth(start)) / 2, at("along", depth(start)), at("across", depth(start))].map((each) => each * zoom);
      const play = random * Math.max(across / 2 - r, 0.12 * r);
      const step = Math.max(across, 2.5);
      for (let row = -1; (row - 1) * step < height; row++) {
        const x = start + along / 2 + play * jitter(column + 50 * index, row, 0);
        const y = (row + 0.5 + shift * (column % 2)) * step + play * jitter(column + 50 * index, row, 1);
        const R = r.toFixed(2);
        path += `M${(x - r).toFixed(1)},${y.toFixed(1)}a${R},${R} 0 1 0 0,-0.01z`;
      }
      start += Math.max(along, 2.5);
    }
    const stops = Array.from({ length: 21 }, (_, i) => {
      const C = at("tint", depth((i / 20) * width));
      return `<stop offset="${i / 20}" stop-color="rgb(${CLEAN.map((clean, k) => Math.round(clean + 0.75 * C * (LOADED[k] - clean)))})"/>`;
    });
    return `<svg x="${left}" width="${width}" height="${height}"><linearGradient id="medium-tint-${index}">${stops.join("")}</linearGradient>
      <rect width="${width}" height="${height}" fill="url(#medium-tint-${index})"/><path d="${path}" fill="${SOLID}"/></svg>`;
  }

  function svg(width, height) {
    const [thickness] = latest["medium-thickness"];
    const [closest, finest] = ["along", "diameter"].map((key) => Math.min(...latest[`medium-${key}`]));
    const least = Math.max(MIN_SPACING_PX / closest, 2 / finest);
    const whole = width / thickness >= least;
    const part = whole ? width : (width - 2 * GAP_PX) / 3;
    const zoom = whole ? width / thickness : 2 * least;
    const share = part / (zoom * thickness);
    const tall = height - CAPTION_PX;
    const names = whole ? [`Inlet to outlet: ${length(thickness)}`] : ["Inlet", "Middle", "Outlet"];
    const text = (x, words, anchor = "start") => `<text x="${x}" y="${height - 6}" text-anchor="${anchor}">${words}</text>`;
    const views = names.map((name, i) => view(i, i * (part + GAP_PX), part, tall, (i / 2) * (1 - share), zoom) + text(i * (part + GAP_PX), name));
    const most = Math.min(width / 14, 90) / zoom;
    const decade = 10 ** Math.floor(Math.log10(most));
    const bar = decade * [5, 2, 1].find((each) => each * decade <= most * 1.001);
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"
      font-family="system-ui, sans-serif" font-size="12" fill="currentColor">${views.join("")}
      <rect x="${width - bar * zoom}" y="${height - 12}" width="${bar * zoom}" height="3"/>${text(width - bar * zoom - 5, length(bar), "end")}</svg>`;
  }

  const draw = () => size?.width && (watched.innerHTML = svg(size.width, size.height));
  const resizes = new ResizeObserver(([{ contentRect }]) => {
    size = contentRect;
    draw();
  });

  homog.pictures.medium = (width) => svg(width, width / 5);
  homog.painters.push((frame) => {
    const element = document.getElementById("medium");
    if (!element || !frame["medium-thickness"]) return;
    latest = frame;
    if (element !== watched) {
      resizes.disconnect();
      resizes.observe((watched = element));
    }
    draw();
  });
})();
