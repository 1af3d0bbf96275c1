// What the pointer, the keys and the buttons do to the drawing. Scripts load by name, so `homog.shapes` comes later.
homog.editor = (() => {
  const { canvas, drawing } = homog;
  const [GAP_PX, SLOP_PX, CLOSE_PX, TRACE_PX] = [22, 3, 10, 2.5];
  const LARGEST = 5;
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const TURNS = { "[": 1, "{": 1, "]": -1, "}": -1, r: 1, R: -1 };
  const GROWTHS = { "+": 1, "=": 1, "-": -1, _: -1 };
  let selected = null;
  let point = null; // of the selected polygon or curve
  let gesture = null; // { id, start, change, shape }: the shape is how it looks so far
  let sketch = null; // { kind, points, pen, stroke }
  let sliding = null; // the scale and a under a moving slider

  function seen() {
    const { shapes, scale, a } = { ...drawing.now(), ...sliding };
    return shapes.map((shape, i) => (i === selected && gesture?.shape) || homog.shapes.placed(shape, scale, a));
  }
  const handlesOf = (shape) => (shape ? homog.shapes.handles(shape, canvas.pixels(GAP_PX)) : []);
  const withPoint = (shape, i, ...points) => ({ ...shape, points: shape.points.toSpliced(i, 1, ...points) });

  // By label: a number of the shape, and the shape that has another value there.
  function fieldsOf(shape, point) {
    const { centroid, changed, radius } = homog.shapes;
    const own = (key) => [shape[key], (value) => ({ ...shape, [key]: value })];
    const pair = (names, at, set) => Object.fromEntries(names.map((name, d) => [name, [at[d], (value) => set(at.with(d, value))]]));
    const centre = pair(["Centre x₁", "Centre x₂"], centroid(shape), (to) => changed(shape, { to }));
    if (shape.kind === "circle") return { ...centre, Radius: own("R") };
    if (shape.kind === "ellipse") return { ...centre, "Angle (°)": own("angle"), "Semi-axis 1": own("a"), "Semi-axis 2": own("b") };
    return {
      ...centre,
      Radius: [radius(shape), (value) => changed(shape, { factor: value / (radius(shape) || 1) })],
      "Turn by (°)": [0, (turn) => changed(shape, { turn })],
      ...(shape.points[point] && pair(["Point x₁", "Point x₂"], shape.points[point], (p) => withPoint(shape, point, p))),
    };
  }

  function render() {
    if (!canvas.root()?.offsetParent || !drawing.now()) return;
    const [shapes, { a }] = [seen(), sliding ?? drawing.now()];
    if (!shapes[selected]) selected = null;
    const shape = shapes[selected];
    canvas.fit(a);
    const line = sketch && (sketch.stroke ?? [...sketch.points, sketch.pen]);
    canvas.draw({ shapes, a, selected, handles: handlesOf(shape), sketch: sketch && { ...sketch, line } });
    const fields = Object.entries(shape ? fieldsOf(shape, point) : {}).map(([name, [value]]) => [name, value]);
    canvas.inspect(shape ? `${canvas.NAMES[shape.kind]} ${selected + 1}` : "Select an obstacle to type its numbers", Object.fromEntries(fields));
    homog.boxes.restate();
    for (const button of document.querySelectorAll("#cell-tools button")) {
      const { command, kind } = button.dataset;
      const idle = { "cell-undo": !drawing.canUndo() && !sketch, "cell-redo": !drawing.canRedo(), "cell-delete": !shape }[command];
      button.setAttribute("aria-disabled", Boolean(idle));
      if (command === "cell-sketch") button.setAttribute("aria-pressed", sketch?.kind === kind);
    }
  }

  function select(key) {
    const [part, index] = key?.split("-") ?? [];
    if (part === "handle") return (point = handlesOf(seen()[selected])[index]?.point ?? null);
    [selected, point] = [part ? Number(index) : null, null];
  }

  function add(shape) {
    const index = drawing.now().shapes.length;
    if (!drawing.put(index, shape)) return;
    [selected, point, sketch] = [index, null, null];
    render();
    canvas.focus(`shape-${index}`);
  }

  function finish(points = sketch.points) {
    if (points.length >= 3) add({ kind: sketch.kind, points });
    else homog.session.refuse("cell-editor", "An outline needs at least 3 points. Add more, or press Escape.");
  }

  function mark(at) {
    const near = (p) => p && homog.shapes.distance(p, at) < canvas.pixels(CLOSE_PX);
    if (!near(sketch.points[0]) && !near(sketch.points.at(-1))) sketch.points.push(at);
    else if (sketch.points.length >= 3) finish();
  }

  function remove() {
    const shape = seen()[selected];
    if (!shape) return;
    const whole = !shape.points?.[point];
    if (!whole && shape.points.length === 3) return homog.session.refuse("cell-editor", "An outline needs at least 3 points.");
    drawing.put(selected, whole ? null : withPoint(shape, point));
    [selected, point] = [whole ? null : selected, null];
    canvas.focus(whole ? null : `shape-${selected}`);
  }

  function undo() {
    if (!sketch) drawing.undo();
    else if (!sketch.points.pop()) sketch = null;
  }

  function pointerdown(event) {
    if (event.button || gesture) return false;
    const { centroid, changed, minus, plus } = homog.shapes;
    const start = canvas.at(event);
    const key = event.target.closest("[data-key]")?.dataset.key ?? canvas.imaged(start, drawing.now().a);
    canvas.root().setPointerCapture(event.pointerId);
    gesture = { id: event.pointerId, start, path: [start] };
    if (sketch) return canvas.focus(null);
    select(key);
    canvas.focus(key);
    const shape = seen()[selected];
    const handle = key?.startsWith("handle") && handlesOf(shape)[key.split("-")[1]];
    if (handle) gesture.change = (at) => handle.drag(plus(handle.at, minus(at, start)));
    else if (shape) gesture.change = (at) => changed(shape, { to: plus(centroid(shape), minus(at, start)) });
    if (handle?.kind === "middle") gesture.shape = gesture.change(start);
  }

  function pointermove(event) {
    const at = canvas.at(event);
    if (sketch) sketch.pen = at;
    if (gesture?.id !== event.pointerId) return Boolean(sketch);
    gesture.path.push(at);
    gesture.moved ||= homog.shapes.distance(at, gesture.start) > canvas.pixels(sketch ? CLOSE_PX : SLOP_PX);
    if (gesture.moved && sketch && !sketch.points.length) sketch.stroke = gesture.path;
    if (gesture.moved && gesture.change) gesture.shape = gesture.change(at);
  }

  function pointerup(event) {
    if (gesture?.id !== event.pointerId) return false;
    const [{ shape }, stroke] = [gesture, sketch?.stroke];
    gesture = null;
    if (sketch) sketch.stroke = null;
    if (event.type === "pointercancel") return;
    if (stroke) finish(homog.shapes.traced(stroke, canvas.pixels(TRACE_PX)));
    else if (sketch) mark((sketch.pen = canvas.at(event)));
    else if (shape) drawing.put(selected, shape);
  }

  function sketchKey({ key }, step) {
    const limits = [drawing.now().a / 2 + 0.15, 0.65];
    if (step) sketch.pen = homog.shapes.plus(sketch.pen, step, 5).map((part, d) => Math.min(limits[d], Math.max(-limits[d], part)));
    else if (key === " ") mark(sketch.pen);
    else if (key === "Enter") finish();
    else if (key === "Escape") sketch = gesture = null;
    else if (key === "Backspace" || key === "Delete") undo();
    else return false;
  }

  function keydown(event) {
    const { along, centroid, changed, plus, radius, SMALLEST } = homog.shapes;
    const { key, shiftKey, target } = event;
    if (event.metaKey || (event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph")) return false;
    const step = ARROWS[key]?.map((part) => part * (shiftKey ? 0.001 : 0.01));
    if (sketch) return sketchKey(event, step);
    const shape = seen()[selected];
    if (!shape || (gesture && key !== "Escape")) return false;
    const handle = target.matches(".handle") && handlesOf(shape)[target.dataset.key.split("-")[1]];
    const put = (next) => drawing.put(selected, next, true);
    const factor = 1.05 ** GROWTHS[key];
    if (step && handle?.kind === "turn") put(changed(shape, { turn: 500 * (step[1] - step[0]) }));
    else if (step) put(handle ? handle.drag(plus(handle.at, step)) : changed(shape, { to: plus(centroid(shape), step) }));
    else if (TURNS[key]) put(changed(shape, { turn: 5 * TURNS[key] }));
    else if (factor) (factor > 1 ? radius(shape) < LARGEST : radius(shape) > SMALLEST) && put(changed(shape, { factor }));
    else if (key === "Enter" && handle?.kind === "point") put(withPoint(shape, point, handle.at, along(shape)(point, 0.5)));
    else if (key === "Delete" || key === "Backspace") remove();
    else if (key === "Escape") gesture ? (gesture = null) : (canvas.focus(null), select(null));
    else return false;
  }

  // A handler that returns false has left the event alone.
  for (const [type, handler] of Object.entries({ pointerdown, pointermove, pointerup, pointercancel: pointerup, keydown })) {
    addEventListener(type, (event) => {
      if (!event.target.closest?.("#cell-canvas") || !drawing.now() || handler(event) === false) return;
      event.preventDefault();
      render();
    });
  }

  addEventListener("keydown", (event) => {
    const letter = (event.ctrlKey || event.metaKey) && event.key?.toLowerCase();
    if (!["z", "y"].includes(letter) || !canvas.root()?.offsetParent || event.target.matches("input, textarea")) return;
    event.preventDefault();
    homog.commands[letter === "y" || event.shiftKey ? "cell-redo" : "cell-undo"]();
  });

  // Tab selects what it reaches. Drawing again would take the focus from under the browser, so that waits.
  addEventListener("focusin", ({ target }) => {
    if (!target.matches?.("#cell-canvas [data-key]") || sketch) return;
    const before = `${selected} ${point}`;
    select(target.dataset.key);
    if (before !== `${selected} ${point}`) queueMicrotask(render);
  });

  addEventListener("input", ({ target }) => target.matches("#cell-inspector input") && (target.dataset.unread = "true"));

  addEventListener("change", ({ target: box }) => {
    if (!box.matches("#cell-inspector input") || selected === null) return;
    const [{ name, value: text }, index, corner] = [box, selected, point];
    homog.session.readNumber(name, text, "cell-inspector", (value) => {
      const most = name.includes("°") ? 360 : LARGEST;
      const least = /Radius|Semi/.test(name) ? homog.shapes.SMALLEST : -most;
      if (value < least || value > most) return homog.session.refuse("cell-inspector", `${name} must be a number from ${least} to ${most}.`);
      if (box.value === text) delete box.dataset.unread;
      const field = seen()[index] && fieldsOf(seen()[index], corner)[name];
      if (field) drawing.put(index, field[1](value));
      render();
    });
    box.id = `cell-inspector-${name.replaceAll(" ", "-")}`;
    homog.session.whenSettled(() => box.dataset.unread && box.value === text && homog.boxes.hold(box, "cell-inspector"));
  });

  const commands = {
    "cell-add": ({ dataset }) => add(homog.shapes.beside(seen(), dataset.kind, drawing.now().a)),
    "cell-delete": remove,
    "cell-undo": undo,
    "cell-redo": drawing.redo,
    "cell-sketch"({ dataset: { kind } }) {
      if (sketch?.kind === kind) return sketch.points.length >= 3 ? finish() : (sketch = null);
      sketch = { points: [], pen: [0, 0], ...sketch, kind };
      select(null);
      canvas.focus(null);
    },
  };
  for (const [name, command] of Object.entries(commands)) homog.commands[name] = (button) => drawing.now() && (command(button), render());

  const resized = new ResizeObserver(render);
  homog.painters.push(({ "drawn-scale": scale, "drawn-a": a, "fields-key": settled }) => {
    if (!scale) return;
    sliding = settled ? null : { scale: scale[0], a: a[0] };
    render();
  });

  return {
    show(data) {
      if (!data || !canvas.root()) return;
      drawing.take(data);
      resized.disconnect();
      resized.observe(canvas.root());
      render();
    },
  };
})();
