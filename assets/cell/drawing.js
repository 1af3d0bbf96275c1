// The editor's drawing and its history. The shapes are held at scale = a = 1, as a graded medium takes them.
homog.drawing = (() => {
  const PAUSE_MS = 250;
  const MAX_UNDOS = 200;
  const [past, future] = [[], []];
  let now = null; // { shapes, scale, a }
  let limits = null;
  let timer = null;

  const sorted = (value) => (value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value);
  const text = (drawing) => JSON.stringify(drawing, (_, value) => sorted(value));
  const rounded = (shape) => JSON.parse(JSON.stringify(shape), (_, value) => (typeof value === "number" ? +value.toFixed(4) : value));

  function send() {
    clearTimeout(timer);
    timer = null;
    homog.session.send();
  }

  function become(next, stack) {
    if (now) stack.push(now);
    if (stack.length > MAX_UNDOS) stack.shift();
    now = next;
  }

  // A run of key presses is one request, and one step of the history.
  function publish(soon) {
    homog.session.enqueue("cell-draw", now, "cell-editor");
    homog.session.touched("cell-drawing");
    homog.cell.outdate();
    clearTimeout(timer);
    if (soon) timer = setTimeout(send, PAUSE_MS);
    else send();
  }

  function refusal(shapes) {
    const points = shapes.reduce((count, shape) => count + (shape.points?.length ?? 0), 0);
    if (shapes.length > limits.obstacles) return `A drawing holds at most ${limits.obstacles} obstacles. Delete one first.`;
    if (points > limits.points) return `That would make ${points} points, and a drawing holds at most ${limits.points}.`;
  }

  // Takes shapes as they are seen. One that is well out of the cell comes back in at the other side.
  function stored(shape) {
    const { centroid, changed, placed } = homog.shapes;
    const base = placed(shape, 1 / now.scale, 1 / now.a);
    const centre = centroid(base);
    const inside = centre.map((part) => (Math.abs(part) > 0.6 ? part - Math.round(part) : part));
    return rounded(changed(base, { to: inside }));
  }

  function step(from, to) {
    if (!from.length) return;
    become(from.pop(), to);
    publish(false);
  }

  return {
    now: () => now,
    canUndo: () => past.length > 0,
    canRedo: () => future.length > 0,
    undo: () => step(past, future),
    redo: () => step(future, past),

    // The server's drawing. It differs from ours after the gallery, a slider or Back.
    take({ limits: newLimits, ...drawing }) {
      limits = newLimits;
      if (text(drawing) === text(now) || homog.session.request().actions.some(({ type }) => type === "cell-draw")) return;
      become(drawing, past);
      future.length = 0;
    },

    // Puts `shape` at `index`, or with null removes what is there. False if it was refused.
    put(index, shape, soon = false) {
      const next = { ...now, shapes: now.shapes.toSpliced(index, 1, ...(shape ? [stored(shape)] : [])) };
      const why = shape && refusal(next.shapes);
      if (why) return homog.session.refuse("cell-editor", why), false;
      if (text(next) === text(now)) return true;
      become(next, soon && timer ? [] : past);
      future.length = 0;
      publish(soon);
      return true;
    },
  };
})();
