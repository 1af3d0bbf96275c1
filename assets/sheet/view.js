// Moves the ports' bars and labels during a drag. A frame's "ports" holds x0, y0, x1 and y1 of each.
homog.painters.push(({ ports }) => {
  if (!ports) return;
  // After the fields, whose painter may have moved the axes.
  for (const plot of document.querySelectorAll(".sheet-results .js-plotly-plot")) {
    const { xaxis, yaxis } = plot._fullLayout;
    const pixel = (x, y) => [xaxis._offset + xaxis.c2p(x), yaxis._offset + yaxis.c2p(y)];
    plot.layout.annotations?.forEach((label, k) => {
      const [[x0, y0], [x1, y1]] = [pixel(...ports.slice(4 * k)), pixel(...ports.slice(4 * k + 2))];
      const [dx, dy] = Math.abs(x1 - x0) < Math.abs(y1 - y0) ? [3, 0] : [0, 3];
      plot.querySelector(`.shapelayer [data-index="${k}"] path, .shapelayer path[data-index="${k}"]`)?.setAttribute("d", `M${x0 - dx},${y0 - dy}H${x1 + dx}V${y1 + dy}H${x0 - dx}Z`);
      const [x, y] = pixel(label.x, label.y);
      plot.querySelector(`.annotation[data-index="${k}"]`)?.setAttribute("transform", `translate(${(x0 + x1) / 2 - x},${(y0 + y1) / 2 - y})`);
    });
  }
});
