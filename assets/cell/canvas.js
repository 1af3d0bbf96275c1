// Draws the editor: the cell, its obstacles and their images, the handles, and the boxes of the selected obstacle.
homog.canvas = (() => {
  const MARGIN = 0.17;
  const MAX_IMAGES = 12;
  const NAMES = { circle: "Circle", ellipse: "Ellipse", polygon: "Polygon", spline: "Curve" };
  let unit = 1; // pixels to a cell height

  const root = () => document.getElementById("cell-canvas");
  const pixel = ([x, y]) => `${(unit * x).toFixed(2)} ${(-unit * y).toFixed(2)}`;
  const path = (points) => `M${points.map(pixel).join("L")}`;
  const range = (n) => Array.from({ length: 2 * n + 1 }, (_, i) => i - n);
  const pressable = (key, name) => `data-key="${key}" tabindex="0" role="button" aria-label="${name}"`;

  function fit(a) {
    const { clientWidth, clientHeight } = root();
    unit = Math.min(clientWidth / (a + 2 * MARGIN), clientHeight / (1 + 2 * MARGIN)) || 1;
    return [clientWidth, clientHeight];
  }

  function handle({ kind, name, at }, i) {
    const marks = {
      size: '<path d="M-5-5h10v10h-10z"/>',
      turn: '<circle r="8"/><path class="arrow" d="M3.5 2a4 4 0 1 1 0-4m.5-2.5v3h-3"/>',
      point: '<circle r="4.5"/>',
      middle: '<circle r="3"/>',
    };
    const role = name ? pressable(`handle-${i}`, name) : `data-key="handle-${i}"`;
    return `<g class="handle ${kind}" ${role} transform="translate(${pixel(at)})"><circle class="target"/>${marks[kind]}</g>`;
  }

  function draw({ shapes, a, selected, handles, sketch }) {
    const [width, height] = fit(a);
    const loops = shapes.map((shape) => `${path(homog.shapes.outline(shape))}Z`);
    const [columns, rows] = [width / a, height].map((size) => range(Math.min(MAX_IMAGES, Math.ceil(size / unit / 2) + 1)));
    const moves = columns.flatMap((i) => rows.filter((j) => i || j).map((j) => pixel([i * a, j])));
    const obstacles = shapes.map((shape, i) => {
      const name = `${NAMES[shape.kind]} ${i + 1} of ${shapes.length}`;
      return `<path class="obstacle" d="${loops[i]}" ${pressable(`shape-${i}`, name)} aria-pressed="${i === selected}"/>`;
    });
    const box = `${path([[-a / 2, -0.5], [a / 2, -0.5], [a / 2, 0.5], [-a / 2, 0.5]])}Z`;
    const lines = range(4).map((k) => path([[(a * k) / 10, -0.5], [(a * k) / 10, 0.5]]) + path([[-a / 2, k / 10], [a / 2, k / 10]]));
    const pen = sketch && [
      `<path class="sketch" d="${path(sketch.line)}"/>`,
      ...sketch.points.map((p) => `<circle class="sketched" r="4" transform="translate(${pixel(p)})"/>`),
      `<path class="pen" d="M-9 0H9M0-9V9" transform="translate(${pixel(sketch.pen)})"/>`,
    ];
    const focused = root().contains(document.activeElement) && document.activeElement.dataset.key;
    const markup = `<svg viewBox="${-width / 2} ${-height / 2} ${width} ${height}">
      <defs><g id="cell-image">${loops.map((d) => `<path d="${d}"/>`).join("")}</g></defs>
      <path class="box" d="${box}"/><path class="grid" d="${lines.join("")}"/>
      <g class="images">${moves.map((move) => `<use href="#cell-image" transform="translate(${move})"/>`).join("")}</g>
      ${obstacles.join("")}<path class="edge" d="${box}"/>${(pen || handles.map(handle)).join("")}</svg>`;
    // Needless new elements would be announced again by a screen reader.
    if (root().markup === markup) return;
    root().innerHTML = root().markup = markup;
    root().classList.toggle("sketching", Boolean(sketch));
    if (focused) focus(focused);
  }

  const focus = (key) => (root().querySelector(`[data-key="${key}"][tabindex]`) ?? root()).focus({ preventScroll: true });

  // `fields` maps each label to its value. The boxes are kept while their labels are, and so is text not yet read.
  function inspect(title, fields) {
    const place = document.getElementById("cell-inspector");
    const key = JSON.stringify([title, Object.keys(fields)]);
    if (place.dataset.key !== key) {
      place.dataset.key = key;
      const boxes = Object.keys(fields).map((name) => `<label>${name}<input type="text" autocomplete="off" spellcheck="false" name="${name}"></label>`);
      place.innerHTML = `<legend>${title}</legend>${boxes.join("")}`;
    }
    for (const box of place.elements) if (!box.dataset.unread) box.value = Number(fields[box.name].toFixed(4));
  }

  return {
    NAMES,
    root,
    draw,
    focus,
    inspect,
    fit,

    // The key of the obstacle that has an image at this place.
    imaged([x, y], a) {
      const moves = range(2).flatMap((i) => range(2).map((j) => [(x / a - Math.round(x / a) + i) * a, y + j]));
      const covers = (obstacle) => moves.some(([x, y]) => obstacle.isPointInFill(new DOMPoint(unit * x, -unit * y)));
      return [...root().querySelectorAll(".obstacle")].findLast(covers)?.dataset.key;
    },

    pixels: (count) => count / unit,

    // In cell heights. A pointer that has left the canvas counts as at its edge.
    at({ clientX, clientY }) {
      const { left, right, top, bottom } = root().getBoundingClientRect();
      const within = (value, low, high) => Math.min(high, Math.max(low, value)) - (low + high) / 2;
      return [within(clientX, left, right) / unit, -within(clientY, top, bottom) / unit];
    },
  };
})();
