// The plane geometry of the editor. A shape is as the core stores it, and no function here changes its argument.
homog.shapes = (() => {
  const RADIANS = Math.PI / 180;
  const SMALLEST = 0.005;
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const plus = (p, q, times = 1) => [p[0] + times * q[0], p[1] + times * q[1]];
  const minus = (p, q) => plus(p, q, -1);
  const cross = (p, q) => p[0] * q[1] - p[1] * q[0];
  const distance = (p, q) => Math.hypot(...minus(p, q));
  const polar = (length, degrees) => [length * Math.cos(degrees * RADIANS), length * Math.sin(degrees * RADIANS)];
  const bearing = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]) / RADIANS;
  const spun = ([x, y], degrees) => plus(polar(x, degrees), polar(y, degrees + 90));
  const steps = (count) => Array.from({ length: count }, (_, i) => i / count);

  // The core's periodic cubic spline, as a function of the side and of the share of it.
  function spline(points) {
    const n = points.length;
    const sides = points.map((p, i) => minus(points[(i + 1) % n], p));
    const h = sides.map((side) => Math.hypot(...side) || 1e-9);
    const bends = points.map(() => [0, 0]);
    // The diagonal is twice the rest of its row, so each sweep at least halves the error.
    for (let sweep = 0; sweep < 24; sweep++) {
      for (let i = 0; i < n; i++) {
        const [j, k] = [(i + n - 1) % n, (i + 1) % n];
        const load = (d) => 6 * (sides[i][d] / h[i] - sides[j][d] / h[j]) - h[j] * bends[j][d] - h[i] * bends[k][d];
        bends[i] = [0, 1].map((d) => load(d) / (2 * (h[j] + h[i])));
      }
    }
    const weight = (i, t) => ((t ** 3 - t) * h[i] ** 2) / 6;
    return (i, t) => plus(plus(plus(points[i], sides[i], t), bends[i], weight(i, 1 - t)), bends[(i + 1) % n], weight(i, t));
  }

  const along = ({ kind, points }) =>
    kind === "spline" ? spline(points) : (i, t) => plus(points[i], minus(points[(i + 1) % points.length], points[i]), t);

  function outline(shape) {
    const { kind, points, centre, R, a = R, b = R, angle = 0 } = shape;
    if (!points) return steps(96).map((t) => plus(centre, spun([polar(a, 360 * t)[0], polar(b, 360 * t)[1]], angle)));
    if (kind === "polygon") return points;
    const at = along(shape);
    return points.flatMap((_, i) => steps(Math.ceil(200 / points.length)).map((t) => at(i, t)));
  }

  function centroid(shape) {
    if (shape.centre) return shape.centre;
    const loop = outline(shape);
    const mean = [0, 1].map((d) => sum(loop.map((p) => p[d])) / loop.length);
    const fans = loop.map((p, i) => [minus(p, mean), minus(loop[(i + 1) % loop.length], mean)]);
    const areas = fans.map((fan) => cross(...fan));
    // An outline that crosses itself may enclose nothing, and must still be shown.
    if (Math.abs(sum(areas)) <= 0.02 * sum(areas.map(Math.abs))) return mean;
    return plus(mean, [0, 1].map((d) => sum(fans.map(([p, q], i) => (p[d] + q[d]) * areas[i]))), 1 / (3 * sum(areas)));
  }

  // Scaled and turned about its centroid, which then moves to `to`.
  function changed(shape, { factor = 1, turn = 0, to }) {
    const from = centroid(shape);
    to ??= from;
    if (shape.points) return { ...shape, points: shape.points.map((p) => plus(to, spun(minus(p, from), turn), factor)) };
    if (shape.kind === "circle") return { ...shape, R: factor * shape.R, centre: to };
    const angle = shape.angle + turn;
    return { ...shape, a: factor * shape.a, b: factor * shape.b, angle: angle - 180 * Math.round(angle / 180), centre: to };
  }

  // As a graded medium places it. The reciprocals undo this.
  function placed(shape, scale, a) {
    if (scale === 1 && a === 1) return shape;
    const [x, y] = centroid(shape);
    return changed(shape, { factor: scale, to: [a * x, y] });
  }

  const radius = (shape, centre = centroid(shape)) => Math.max(...outline(shape).map((p) => distance(p, centre)));

  // Each handle gives the shape that results when it is dragged to a point. `gap` keeps handles apart.
  function handles(shape, gap) {
    const { kind, points } = shape;
    const centre = centroid(shape);
    const from = (p) => Math.max(SMALLEST, distance(p, centre));
    if (kind === "circle") {
      return [{ kind: "size", name: "Radius", at: plus(centre, [shape.R, 0]), drag: (p) => ({ ...shape, R: from(p) }) }];
    }
    const reach = radius(shape) + gap;
    const turn = (degrees) => ({
      kind: "turn",
      name: "Turn",
      at: plus(centre, polar(reach, degrees)),
      drag: (p) => changed(shape, { turn: Math.round(bearing(centre, p) - degrees) }),
    });
    if (kind === "ellipse") {
      const semiAxis = (key, degrees, name) => ({ kind: "size", name, at: plus(centre, polar(shape[key], degrees)), drag: (p) => ({ ...shape, [key]: from(p) }) });
      return [semiAxis("a", shape.angle, "First semi-axis"), semiAxis("b", shape.angle + 90, "Second semi-axis"), turn(shape.angle + 180)];
    }
    const size = (p) => changed(shape, { factor: Math.max(SMALLEST, from(p) - gap) / (reach - gap || 1) });
    const spliced = (i, count) => (p) => ({ ...shape, points: points.toSpliced(i, count, p) });
    const at = along(shape);
    const middles = points.map((_, i) => ({ kind: "middle", point: i + 1, at: at(i, 0.5), drag: spliced(i + 1, 0) }));
    return [
      ...middles.filter(({ at }, i) => distance(at, points[i]) > 0.7 * gap),
      ...points.map((p, i) => ({ kind: "point", name: `Point ${i + 1}`, point: i, at: p, drag: spliced(i, 1) })),
      { kind: "size", name: "Size", at: plus(centre, polar(reach, -45)), drag: size },
      turn(90),
    ];
  }

  // Ramer, Douglas and Peucker's thinning of a stroke.
  function thinned(stroke, tolerance) {
    const [first, last] = [stroke[0], stroke.at(-1)];
    const chord = distance(first, last);
    const off = stroke.map((p) => (chord > tolerance ? Math.abs(cross(minus(last, first), minus(p, first))) / chord : distance(p, first)));
    const far = off.indexOf(Math.max(...off));
    if (off[far] <= tolerance) return [first, last];
    return [...thinned(stroke.slice(0, far + 1), tolerance).slice(0, -1), ...thinned(stroke.slice(far), tolerance)];
  }

  // A hand seldom stops where it began, so whatever runs on past the start is cut off.
  function traced(stroke, tolerance) {
    const away = stroke.map((p) => distance(p, stroke[0]));
    const tail = away.findLastIndex((length) => length > Math.max(...away) / 2);
    const end = away.indexOf(Math.min(...away.slice(tail)), tail);
    const points = thinned(stroke.slice(0, end + 1), tolerance);
    while (points.length > 3 && distance(points.at(-1), points[0]) < 5 * tolerance) points.pop();
    return points;
  }

  const ring = (centre, radii) => radii.map((length, i) => plus(centre, polar(length, 90 + (360 * i) / radii.length)));
  const fresh = {
    circle: (centre, R) => ({ kind: "circle", R, centre }),
    ellipse: (centre, R) => ({ kind: "ellipse", a: R, b: R / 2, angle: 0, centre }),
    polygon: (centre, R) => ({ kind: "polygon", points: ring(centre, [R, R, R, R]) }),
    spline: (centre, R) => ({ kind: "spline", points: ring(centre, [R, 0.6 * R, R, 0.6 * R, R, 0.6 * R]) }),
  };

  // A new shape, at the place in the a × 1 cell that is farthest from the others.
  function beside(others, kind, a) {
    const discs = others.map((shape) => [centroid(shape), radius(shape)]);
    const apart = (p, q) => Math.hypot(...minus(p, q).map((d, i) => d - [a, 1][i] * Math.round(d / [a, 1][i])));
    const room = (p) => Math.min(0.3 * Math.min(a, 1), ...discs.map(([centre, R]) => apart(p, centre) - R));
    const shares = [0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3, 0.35, -0.35];
    const best = shares.flatMap((x) => shares.map((y) => [a * x, y])).reduce((p, q) => (room(q) > room(p) + 1e-9 ? q : p));
    return fresh[kind](best, Math.max(0.05, Math.round(60 * room(best)) / 100));
  }

  return { SMALLEST, along, beside, centroid, changed, distance, handles, minus, outline, placed, plus, radius, traced };
})();
