// Paints a heat map during a drag, from a frame's coarse grid. Plotly takes ten times as long to draw one.
// Under the trace's uid, a frame holds:
//   ":z", a square grid by rows, as shares of the colour scale, and ":scale", what that scale's ends stand for;
//   perhaps ":logarithmic", 1 if the scale is so; ":height", where the grid ends along y;
//   ":inside", a grid that is negative where there is no value; and ":outdated", which gives the plot that class.
(() => {
  const PIXELS = 128;
  const SHADES = 256;
  const OUTSIDE = 0x4094847b; // translucent grey, as ABGR
  const palettes = new Map();
  const context = (width, height) => Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", { willReadFrequently: true });
  const picture = context(PIXELS, PIXELS);

  function palette(colours) {
    const key = String(colours);
    if (!palettes.has(key)) {
      const strip = context(SHADES, 1);
      strip.fillStyle = strip.createLinearGradient(0, 0, SHADES, 0);
      for (const [place, colour] of colours) strip.fillStyle.addColorStop(place, colour);
      strip.fillRect(0, 0, SHADES, 1);
      palettes.set(key, new Uint32Array(strip.getImageData(0, 0, SHADES, 1).data.buffer));
    }
    return palettes.get(key);
  }

  // Bilinear, with the grid's first row at the bottom.
  function enlarged(grid) {
    const side = Math.sqrt(grid.length);
    const values = new Float32Array(PIXELS * PIXELS);
    for (let row = 0; row < PIXELS; row++) {
      const y = ((PIXELS - row - 0.5) / PIXELS) * (side - 1);
      for (let column = 0; column < PIXELS; column++) {
        const x = ((column + 0.5) / PIXELS) * (side - 1);
        const [k, s, t] = [Math.floor(y) * side + Math.floor(x), x % 1, y % 1];
        values[row * PIXELS + column] = (1 - t) * (grid[k] + s * (grid[k + 1] - grid[k])) + t * (grid[k + side] + s * (grid[k + side + 1] - grid[k + side]));
      }
    }
    return values;
  }

  function draw(plot, trace, part) {
    const shades = palette(trace.colorscale);
    const [z, inside] = [enlarged(part("z")), part("inside") && enlarged(part("inside"))];
    const image = picture.createImageData(PIXELS, PIXELS);
    const pixels = new Uint32Array(image.data.buffer);
    for (let k = 0; k < z.length; k++) {
      const shade = Math.floor(z[k] * SHADES);
      pixels[k] = inside && inside[k] < 0 ? OUTSIDE : shades[Math.min(Math.max(shade, 0), SHADES - 1)];
    }
    picture.putImageData(image, 0, 0);
    const { xaxis, yaxis } = plot._fullLayout;
    const [left, right, bottom, top] = [xaxis.c2p(trace.x[0]), xaxis.c2p(trace.x.at(-1)), yaxis.c2p(trace.y[0]), yaxis.c2p(trace.y.at(-1))];
    const element = plot.querySelector(".heatmaplayer image");
    for (const [name, value] of Object.entries({ x: left, y: top, width: right - left, height: bottom - top })) element?.setAttribute(name, value);
    element?.setAttributeNS("http://www.w3.org/1999/xlink", "href", picture.canvas.toDataURL());
  }

  // The margin has room for about five characters, and a power of ten that is cut off would mislead.
  const label = (value, digits) => (value && (value < 0.01 || value >= 1e5) ? value.toExponential(0).replace("+", "") : homog.format(value, digits));

  // The colour bar keeps its ticks where they are, and each says what its colour now stands for.
  function relabel(plot, trace, part) {
    const [low, high] = part("scale");
    // A frame cannot tell apart the ends of a scale that is narrower than this.
    const spread = high > 1.005 * low ? (high - low) / high : 0;
    for (const tick of plot.querySelectorAll(".colorbar .cbaxis text")) {
      const share = (tick.__data__.x - trace.zmin) / (trace.zmax - trace.zmin);
      const value = part("logarithmic")?.[0] ? low ** (1 - share) * high ** share : low + share * (high - low);
      tick.dataset.exactLabel ??= tick.innerHTML;
      tick.textContent = spread && (value || !part("logarithmic")?.[0]) ? label(value, spread < 0.2 ? 3 : 2) : "";
    }
  }

  // Plotly keeps a tick whose value it has drawn before, with whatever it then says.
  function restore() {
    for (const tick of document.querySelectorAll("[data-exact-label]")) {
      tick.innerHTML = tick.dataset.exactLabel;
      delete tick.dataset.exactLabel;
    }
    for (const plot of document.querySelectorAll(".js-plotly-plot.outdated")) plot.classList.remove("outdated");
  }

  homog.painters.push((frame) => {
    if (!homog.sliders.previewing()) return restore();
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      const trace = plot.data?.find(({ uid }) => frame[`${uid}:z`]);
      if (!trace) continue;
      const part = (name) => frame[`${trace.uid}:${name}`];
      if (part("height")) {
        trace.y = trace.y.map((_, row, { length }) => (part("height")[0] * row) / (length - 1));
        homog.follow(plot);
      }
      draw(plot, trace, part);
      relabel(plot, trace, part);
      if (part("outdated")) plot.classList.add("outdated");
    }
  });
})();
