// Opens the case behind a curve of the paper's figures, by pointer or by keyboard.
(() => {
  const STRIDE = 10;
  let cursor = null; // the point that the keyboard is on

  const open = (what) => homog.files.ask("case-address", what, (_, data) => homog.address.go(new TextDecoder().decode(data)));
  const words = (markup) => markup.replace(/<[^>]*>/g, "");
  homog.commands["open-case"] = ({ dataset: { exercise } }) => open({ exercise });

  // The points of a curve that are inside the axes.
  function inView(plot, curve) {
    const { xaxis, yaxis } = plot._fullLayout;
    const inside = (axis, value) => axis.c2p(value) >= 0 && axis.c2p(value) <= axis._length;
    const { x, y } = plot.data[curve];
    return [...x.keys()].filter((i) => inside(xaxis, x[i]) && inside(yaxis, y[i]));
  }

  function show(plot, curve, point) {
    cursor = { panel: plot.layout.meta.name, curve, point };
    const { name, x, y } = plot.data[curve];
    const say = (letter, value) => `${words(plot.layout[`${letter}axis`].title.text)} ${Number(value.toPrecision(4))}`;
    document.getElementById("case-status").textContent = `${name}: ${say("x", x[point])}, ${say("y", y[point])}`;
    Plotly.Fx.hover(plot, [{ curveNumber: curve, pointNumber: point }]);
  }

  function move(plot, curves, points) {
    const { name, opens } = plot.layout.meta;
    const usable = opens.filter((curve) => inView(plot, curve).length);
    if (!usable.length) return;
    if (cursor?.panel !== name || !usable.includes(cursor.curve)) {
      const visible = inView(plot, usable[0]);
      return show(plot, usable[0], visible[visible.length >> 1]);
    }
    const curve = usable.at((usable.indexOf(cursor.curve) + curves) % usable.length);
    const visible = inView(plot, curve);
    const away = visible.map((i) => Math.abs(plot.data[curve].x[i] - plot.data[cursor.curve].x[cursor.point]));
    const place = away.indexOf(Math.min(...away)) + points;
    show(plot, curve, visible[Math.max(0, Math.min(visible.length - 1, place))]);
  }

  function onKey(plot, event) {
    if (!plot.layout.meta.opens.length || event.altKey || event.ctrlKey || event.metaKey) return;
    const step = event.shiftKey ? STRIDE : 1;
    const moves = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -step], ArrowRight: [0, step], Home: [0, -Infinity], End: [0, Infinity] };
    if (moves[event.key]) move(plot, ...moves[event.key]);
    else if (event.key !== "Enter") return;
    else if (cursor?.panel === plot.layout.meta.name) open(cursor);
    event.preventDefault();
  }

  function describe(plot) {
    const live = plot.layout.meta?.opens.length;
    const title = `${plot.closest(".dash-graph").id}-title`;
    const marks = { tabindex: 0, role: "application", "aria-labelledby": title, "aria-describedby": "how-to-open" };
    for (const [name, value] of Object.entries(marks)) live ? plot.setAttribute(name, value) : plot.removeAttribute(name);
  }

  function wire(plot) {
    plot.wired = true;
    describe(plot);
    plot.on("plotly_afterplot", () => describe(plot));
    plot.on("plotly_click", ({ points: [{ curveNumber: curve, pointNumber: point }] }) => {
      if (plot.layout.meta.opens.includes(curve)) open({ panel: plot.layout.meta.name, curve, point });
    });
    plot.addEventListener("keydown", (event) => onKey(plot, event));
    plot.addEventListener("focus", () => plot.matches(":focus-visible") && move(plot, 0, 0));
    plot.addEventListener("blur", () => plot._fullLayout && Plotly.Fx.unhover(plot));
  }

  // Plotly loads after the page does, so the plots are wired as they appear.
  const wireAll = () => document.querySelectorAll("#panels .js-plotly-plot").forEach((plot) => plot.on && !plot.wired && wire(plot));
  const observer = new MutationObserver(wireAll);
  homog.painters.push(() => {
    const panels = document.getElementById("panels");
    if (!panels) return;
    observer.observe(panels, { childList: true, subtree: true });
    wireAll();
  });
})();
