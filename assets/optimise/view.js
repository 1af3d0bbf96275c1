// Moves the design's dot during a drag, and opens a point of the map or of the trade-off on the filter page.
(() => {
  // On the trade-off, a frame's "point" holds the two measures. On the map, its "place" is as the axes are drawn.
  homog.painters.push(({ point, place }) => {
    if (point) homog.paint({ "current:x": [point[0]], current: [point[1]] });
    const { xaxis, yaxis } = (place && homog.plotOf("sweep-map")?._fullLayout) ?? {};
    if (!xaxis) return;
    const [[x, left], [y, bottom]] = [xaxis, yaxis].map((axis, k) => [place[k], axis.range[0]].map((end) => axis.l2c(end)));
    homog.paint({ "current:x": [x], current: [y], "guides:x": [left, x, x], guides: [y, y, bottom] });
  });

  const open = (what) => homog.files.ask("found-address", what, (_, data) => homog.address.go(new TextDecoder().decode(data)));
  homog.commands["open-found"] = ({ dataset }) => open(dataset.which);

  // Plotly's own click event needs a hover first, which a finger does not give.
  addEventListener("click", ({ target, clientX, clientY }) => {
    const graph = target.matches?.(".nsewdrag") && target.closest("#sweep-map, #trade-off-plot");
    if (!graph) return;
    const { data, _fullLayout: { xaxis, yaxis } } = homog.plotOf(graph.id);
    const { left, top } = target.getBoundingClientRect();
    const away = (x, y) => Math.hypot(xaxis.c2p(x) - clientX + left, yaxis.c2p(y) - clientY + top);
    const nearest = (distances) => distances.indexOf(Math.min(...distances));
    if (graph.id === "sweep-map") {
      const { x, y, z } = data[0];
      const [column, row] = [nearest(x.map((v) => away(v, y[0]))), nearest(y.map((v) => away(x[0], v)))];
      return z[row][column] === null ? homog.toast("That design is impossible.") : open({ x: x[column], y: y[row] });
    }
    const shown = data.filter((trace) => trace.visible !== "legendonly");
    const distances = shown.flatMap(({ x, y }) => x.map((v, i) => away(v, y[i])));
    if (Math.min(...distances) < 20) open(shown.flatMap((trace) => trace.ids)[nearest(distances)]);
  }, true);
})();
