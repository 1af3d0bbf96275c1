// Sketches a filter that has no cells, for the film: its fibres or grains, what it holds, and any cakes.
homog.section = (() => {
  const CLEAN = "#F4FAF8";
  const SOLID = "#2B3442";
  const SOLUTE = "#009E73";
  const CAKE = "#D55E00";
  // In pixels. A real fibre is far too fine to draw to scale.
  const LARGEST_RADIUS = 7;
  const SMALLEST_RADIUS = 1.5;
  const THINNEST_CAKE = 3;
  const CAKE_MARGIN = 24;
  const NARROW = 520;
  // As a share of the coarsest, for a filter that has no diameter.
  const UNKNOWN_SIZE = 0.4;

  /** @type {(text: string) => string} */
  const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

  /** @type {(x: number[], values: number[], place: number) => number} The value at the nearest of x. */
  function valueAt(x, values, place) {
    const after = x.findIndex((each) => each >= place);
    if (after <= 0) return values.at(after) ?? 0;
    return values[x[after] - place < place - x[after - 1] ? after : after - 1];
  }

  /** @type {(seed: number) => number} From −0.5 to 0.5, and the same in every frame. */
  const scatter = (seed) => Math.abs((Math.sin(12.9898 * seed) * 43758.5453) % 1) - 0.5;

  /** @type {(still: SectionStill, sizes: number[], fill: number[] | undefined, look: { coarsest: number, colour: string }, length: number, height: number) => string} */
  function grains({ x }, sizes, fill, { coarsest, colour }, length, height) {
    const columns = [];
    for (let left = 0, column = 0; ; column++) {
      const size = valueAt(x, sizes, (left + 1) / length) / coarsest || UNKNOWN_SIZE;
      const radius = Math.max(Math.min(LARGEST_RADIUS, height / 7) * size ** 0.7, SMALLEST_RADIUS);
      const pitch = 2.4 * radius + 5;
      if (left + pitch > length + 2) break;
      const rows = Math.max(Math.round(height / pitch), 1);
      const slack = (pitch - 2 * radius) * 0.8;
      // A line of no length with round ends is a disc, and far shorter to write than an arc.
      const dots = Array.from({ length: rows + (column % 2) }, (_, row) => {
        const across = left + pitch / 2 + slack * scatter(97 * column + row);
        const down = ((row + (column % 2 ? 0 : 0.5)) * height) / rows + slack * scatter(31 * column + 7 * row + 0.5);
        return `M${across.toFixed(1)},${down.toFixed(1)}h0`;
      }).join("");
      columns.push(`<path d="${dots}" stroke="${SOLID}" stroke-width="${2 * radius}"/>`);
      const load = fill ? valueAt(x, fill, (left + pitch / 2) / length) : 0;
      if (load > 1e-3) columns.push(`<path d="${dots}" stroke="${colour}" stroke-width="${2 * radius * Math.sqrt(load) + 0.5}"/>`);
      left += pitch;
    }
    return `<g stroke-linecap="round">${columns.join("")}</g>`;
  }

  /** @type {(still: SectionStill, length: number, height: number) => string} Each lies upstream of its face. */
  function cakes(still, length, height) {
    const faces = still.section?.faces ?? [];
    const bars = (still.cakes ?? []).map((share, index) => {
      const thickness = Math.max(share * length, THINNEST_CAKE);
      return share > 1e-9 ? `<rect class="cake" x="${faces[index] * length - thickness}" width="${thickness}" height="${height}" fill="${CAKE}"/>` : "";
    });
    return bars.join("");
  }

  /** @type {(name: string, height: number) => string} */
  function label(name, height) {
    const [width, top] = [8 * [...name].length + 10, height / 2 - 9];
    return `<rect x="4" y="${top}" width="${width}" height="18" rx="3" fill="${CLEAN}"/>
      <text x="${4 + width / 2}" y="${top + 13}" text-anchor="middle" font-weight="600" fill="${SOLID}">${escaped(name)}</text>`;
  }

  return {
    draw(stills, index, film, width, height) {
      const still = stills[index];
      const sections = stills.flatMap(({ section }) => section ?? []);
      const { depth, sizes } = still.section ?? sections[0];
      const margin = sections.some(({ faces }) => faces) ? CAKE_MARGIN : 0;
      const length = ((width - margin) * depth[0]) / Math.max(...sections.map((each) => each.depth[0]));
      const look = { coarsest: Math.max(...sections.flatMap((each) => each.sizes)), colour: film.colour };
      const lanes = film.lanes.map((lane, k) => ({ ...lane, ...still.lanes[k] })).filter(({ tint }) => still[tint]);
      const band = (height - 3 * (lanes.length - 1)) / lanes.length;
      const drawn = lanes.map(({ tint, fill, name, colour = SOLUTE, power = 1 }, k) => {
        const id = `film-lane${index}-${k}`;
        const stops = still.x.map((place, i) => `<stop offset="${place}" stop-color="${colour}" stop-opacity="${(Math.max(still[tint][i] / film.most, 0) ** power).toFixed(3)}"/>`);
        return `<svg y="${k * (band + 3)}" width="${length}" height="${band}"><linearGradient id="${id}">${stops.join("")}</linearGradient>
          <rect width="${length}" height="${band}" fill="${CLEAN}"/><rect width="${length}" height="${band}" fill="url(#${id})"/>
          ${grains(still, sizes, fill ? still[fill] : undefined, look, length, band)}${name ? label(name, band) : ""}</svg>`;
      });
      return `<g transform="translate(${margin} 0)">${drawn.join("")}${cakes(still, length, height)}</g>`;
    },

    status(still, film, ending, width) {
      const readings = film.gauges.map(({ words }, index) => {
        const value = still.gauges?.[index] ?? 0;
        // A removal never reads as 100 %.
        const isNearlyAll = words.includes("removed") && value > 99.9;
        if (isNearlyAll) return words.replace("{}", value > 99.999 ? "over 99.999" : value.toFixed(3));
        return words.replace("{}", homog.format(value < 5e-5 ? 0 : value, 3));
      });
      const parts = ending ? [ending, ...readings] : readings;
      return parts.slice(0, width < NARROW ? 1 : undefined).join(" · ");
    },
  };
})();
