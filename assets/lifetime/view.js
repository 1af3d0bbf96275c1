// Plays the lifetime page's film. The server sends every time at once, so scrubbing needs no request.
(() => {
  const SECONDS = 7;
  const STEPS = 1000;
  const CAPTION = 22;
  const CLEAN = [244, 250, 248];
  const LOADED = [0, 158, 115];
  let film = null;
  let share = 0;
  let playing = null;
  let moving = false; // the user has moved the scrubber, and the address does not know yet
  let saving = null;
  let drawing = null;
  let watched = null;
  let width = 0;
  let dragged = null; // the frame of a slider's drag, which takes the place of the strips that it changes

  const byId = (id) => document.getElementById(id);
  const figures = (value) => String(Number(value.toPrecision(3)));
  const clock = (time) => `${film.symbol} = ${time ? time.toPrecision(3).replace(/^.*e\+\d$/, Number) : 0} ${film.unit}`.trim();
  const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

  // The two of `knots` about `at`, and how far it is from the first to the second. The ends hold.
  function between(knots, at) {
    const found = knots.findIndex((knot) => knot > at);
    if (found <= 0) return found ? [knots.length - 1, knots.length - 1, 0] : [0, 0, 0];
    return [found - 1, found, (at - knots[found - 1]) / (knots[found] - knots[found - 1])];
  }
  const blend = (values, [i, j, part]) => values[i] + part * (values[j] - values[i]);

  const clockTime = () => dragged?.["now:x"][0] ?? share * film.end;

  function sketched(strip) {
    const part = (name) => dragged[`${strip.key}:${name}`];
    const fields = Object.keys(strip.fields).map((name) => [name, part(name)]);
    const shape = strip.section ? "section" : "lattice";
    const fixed = Object.entries(strip[shape]).map(([name, values]) => [name, part(name) ?? values]);
    const [[end], [reading]] = [part("end"), part("reading")];
    const ending = part("chokes") ? { verb: part("chokes")[0] ? "choked" : "ended", x: part("tightest")[0] } : strip.ending;
    const ended = ending && clockTime() >= end * (1 - 1e-3);
    return { ...strip, ...Object.fromEntries(fields), x: part("places"), [shape]: Object.fromEntries(fixed), reading, ending, end, ended };
  }

  // A strip, with its fields at the clock's time.
  function still(strip) {
    if (dragged?.[`${strip.key}:end`]) return sketched(strip);
    const [time, end] = [clockTime(), strip.times.at(-1)];
    const when = between(strip.times, time);
    const [i, j, part] = when;
    const fields = Object.entries(strip.fields).map(([name, rows]) => [name, rows[i].map((value, k) => value + part * (rows[j][k] - value))]);
    const ended = strip.ending && time >= end * (1 - 1e-9);
    return { ...strip, ...Object.fromEntries(fields), reading: blend(strip.reading, when), end, ended };
  }

  function status(now, width) {
    if (now.section) return homog.section.status(now, film, now.ended ? `${now.ending.verb} at ${clock(now.end)}` : "", width);
    if (now.ended) return `${now.ending.verb} at ${clock(now.end)}`;
    if (!film.grows) return `outlet C = ${now.reading < 5e-4 * film.most ? 0 : now.reading.toPrecision(3)}`;
    return film.pressureHeld ? `flow ${figures(100 / now.reading)} %` : `ΔP × ${now.reading.toFixed(2)}`;
  }

  function latticeSvg(now, k, width, height) {
    const { lattice, x } = now;
    const pattern = homog.lattice.readPattern(lattice);
    const cell = Math.max(lattice["lattice-epsilon"][0] * width, 2);
    const row = (sizes) => homog.lattice.columns({ ...lattice, "lattice-R": sizes }, pattern, width);
    const path = (sizes) => row(sizes).join("");
    const layers = lattice["lattice-x"].map((place) => blend(now.layer, between(x, place)));
    const clean = `<path d="${path(lattice["lattice-R"])}" fill="#2B3442"/>`;
    const sizes = lattice["lattice-R"].map((R, i) => (film.grows ? R + layers[i] : R * Math.sqrt(layers[i])));
    const layer = `<path d="${path(sizes)}" fill="${film.colour}"/>`;
    const shading = pattern.spheres ? homog.lattice.shading(row(film.grows ? sizes : lattice["lattice-R"]), pattern) : "";
    const stops = now.C.map((C, i) => {
      const colour = CLEAN.map((low, c) => Math.round(low + (C / film.most) * (LOADED[c] - low)));
      return `<stop offset="${x[i]}" stop-color="rgb(${colour})"/>`;
    });
    // A throat runs down the middle, unless that would leave the obstacles out of the picture.
    const offset = height > 1.6 * cell ? 0.5 : 0;
    const half = Math.ceil(height / 2 / cell) + (pattern.shapes.length ? 2 : 1);
    const rows = Array.from({ length: 2 * half }, (_, n) => `<use href="#film-row${k}" y="${height / 2 + (n - half + offset) * cell}"/>`);
    const box = Math.max(width / layers.length, 12);
    const left = now.ended && Math.min(Math.max(now.ending.x * width - box / 2, 0), width - box);
    const mark = now.ended ? `<rect x="${left + 1.5}" y="1.5" width="${box - 3}" height="${height - 3}" fill="none" stroke="#D3281A" stroke-width="3"/>` : "";
    return `<defs><linearGradient id="film-tint${k}">${stops.join("")}</linearGradient>
      <g id="film-row${k}">${film.grows ? layer + clean : clean + layer}${shading}</g></defs>
      <rect width="${width}" height="${height}" fill="url(#film-tint${k})"/>${rows.join("")}${mark}`;
  }

  function stripSvg(now, k, width, height, colours, stills) {
    const said = status(now, width);
    const picture = now.section ? homog.section.draw(stills, k, film, width, height) : latticeSvg(now, k, width, height);
    const room = Math.max(Math.floor(width / 8) - said.length, 8);
    const name = [...now.name].length > room ? `${[...now.name].slice(0, room - 1).join("")}…` : now.name;
    return `<text y="${CAPTION - 6}" font-weight="600" fill="${colours.ink}">${escaped(name)}</text>
      <text x="${width}" y="${CAPTION - 6}" text-anchor="end" ${now.ended ? `font-weight="600" fill="${colours.bad}"` : `fill="${colours.ink}"`}>${said}</text>
      <svg y="${CAPTION}" width="${width}" height="${height}">${picture}</svg>`;
  }

  function svg(width, stills, colours, backdrop = "") {
    const room = Math.max(40, Math.min(width / 7, [160, 108, 68, 54][stills.length - 1] ?? 40));
    // Whole pairs of rows, if they fit.
    const pair = 2 * (film.strips[0].lattice?.["lattice-epsilon"][0] ?? 0) * width;
    const height = Math.round(pair * Math.floor(room / pair) || room);
    const strips = stills.map((now, k) => `<g transform="translate(0 ${k * (height + CAPTION)})">${stripSvg(now, k, width, height, colours, stills)}</g>`);
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${stills.length * (height + CAPTION)}"
      font-family="Inter, system-ui, sans-serif" font-size="13"><defs>${homog.lattice.SHADE}</defs>${backdrop}${strips.join("")}</svg>`;
  }

  function draw() {
    drawing = null;
    if (!watched?.isConnected) return;
    const [stills, time] = [film.strips.map(still), clockTime()];
    if (width) watched.innerHTML = svg(width, stills, { ink: "var(--ink)", bad: "var(--bad)" });
    const lines = { ...dragged, now: [0, 1], "now:x": [time, time] };
    stills.forEach((now, k) => {
      const x = now.x.map((place) => place * (now.section?.span[0] ?? 1));
      for (const name in now.fields) Object.assign(lines, { [name + k]: now[name], [`${name}${k}:x`]: x });
    });
    const mass = stills[0].gauges?.[film.gauges.findIndex(({ curve }) => curve === "mass")];
    if (mass !== undefined) Object.assign(lines, { "mass-now": [0, 1], "mass-now:x": [mass, mass] });
    homog.paint(lines);
    byId("film-time").textContent = clock(time);
    byId("scrubber").value = share * STEPS;
    byId("scrubber").setAttribute("aria-valuetext", clock(time));
  }
  const redraw = () => (drawing ??= requestAnimationFrame(draw));

  function save() {
    clearTimeout(saving);
    moving = false;
    if (watched?.isConnected) homog.session.act("options", { time: Number(share.toFixed(3)) });
  }

  function saveSoon() {
    clearTimeout(saving);
    saving = setTimeout(save, 150);
  }

  function pause() {
    cancelAnimationFrame(playing);
    playing = null;
    if (watched?.isConnected) byId("play").textContent = "Play";
  }

  homog.commands.play = (button) => {
    if (!film) return;
    if (playing) {
      pause();
      return save();
    }
    // The page opens near the end, and a first Play should show the whole life.
    const from = share > 0.85 ? 0 : share;
    let start = null;
    button.textContent = "Pause";
    playing = requestAnimationFrame(function step(now) {
      if (!watched.isConnected) return pause();
      start ??= now;
      share = Math.min(1, from + (now - start) / (1000 * SECONDS));
      draw();
      if (share < 1) playing = requestAnimationFrame(step);
      else homog.commands.play();
    });
  };

  homog.commands["use-feed-rows"] = () => homog.controls.actFrom(byId("feed-rows"), "feed-rows", byId("feed-rows").value, "feed-rows");

  // Dash's slider would render the page's tree again at each frame, so this one is the browser's own.
  function scrubber() {
    const input = Object.assign(document.createElement("input"), { id: "scrubber", type: "range", min: 0, max: STEPS, ariaLabel: "Time" });
    input.addEventListener("input", () => {
      pause();
      clearTimeout(saving);
      [share, moving, dragged] = [input.valueAsNumber / STEPS, true, null];
      redraw();
    });
    input.addEventListener("change", () => {
      document.body.dataset.state = "busy";
      saveSoon();
    });
    // A drag that ends where it began sends no change.
    input.addEventListener("pointerup", () => moving && saveSoon());
    return input;
  }

  const resizes = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width !== width) redraw();
    width = contentRect.width;
  });

  // A track's times are in seconds, because the unit shown is that of the last exact result.
  homog.painters.push((frame) => {
    if (!frame["now:x:s"] || !film) return;
    const inUnit = (values) => values.map((value) => value && value / film.seconds);
    dragged = Object.fromEntries(Object.entries(frame).map(([key, values]) => (key.endsWith(":s") ? [key.slice(0, -2), inUnit(values)] : [key, values])));
    draw();
  });

  homog.painters.push((frame) => {
    if (!frame.film || !byId("film")) return;
    dragged = null;
    film = JSON.parse(frame.film[0]);
    if (byId("film") !== watched) {
      pause();
      moving = false;
      resizes.disconnect();
      resizes.observe((watched = byId("film")));
      byId("scrubber-place").replaceChildren(scrubber());
    }
    if (!playing && !moving && !homog.session.request().actions.length) share = film.share;
    draw();
  });

  homog.pictures.film = (width) => {
    const backdrop = '<rect width="100%" height="100%" fill="white"/>';
    return svg(width, film.strips.map(still), { ink: "#1F2733", bad: "#9C1C12" }, backdrop);
  };
})();
