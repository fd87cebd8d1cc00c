// Draws a live frame's lines, dots and bars on a canvas over a chart's axes. Plotly takes ten times as long.

const DASHES = { dash: [9, 9], dot: [3, 3] };

const axesOf = (plot, trace) => [plot._fullLayout.xaxis, plot._fullLayout[trace.yaxis === "y2" ? "yaxis2" : "yaxis"]];
const pixel = (axis, value) => axis._offset + axis.l2p(value);

// Each trace's values from bottom to top. Bars stand on those before them, on their own side of zero.
const stacked = (traces) => {
  const ends = [[], []];
  return traces.map((trace) => trace.y.map((y, index) => {
    if (trace.type !== "bar") return [y, y];
    const side = ends[Number(y < 0)];
    const bottom = side[index] ?? 0;
    side[index] = bottom + y;
    return [bottom, side[index]];
  }));
};

const bars = (pen, plot, trace, spans) => {
  const [across, up] = axesOf(plot, trace);
  const half = (1 - plot._fullLayout.bargap) / 2;
  pen.beginPath();
  spans.forEach(([bottom, top], index) => {
    const [left, right] = [-half, half].map((side) => Math.round(pixel(across, trace.x[index] + side)));
    if (top !== bottom) pen.rect(left, pixel(up, top), right - left, pixel(up, bottom) - pixel(up, top));
  });
  pen.fillStyle = trace.marker.color;
  pen.fill();
};

const curve = (pen, plot, trace) => {
  const [across, up] = axesOf(plot, trace);
  pen.beginPath();
  trace.x.forEach((x, index) => {
    const point = [pixel(across, x), pixel(up, trace.y[index])];
    if (trace.line) pen.lineTo(...point);
    else pen.arc(...point, trace.marker.size / 2, 0, 2 * Math.PI);
  });
  pen.fillStyle = pen.strokeStyle = (trace.line ?? trace.marker).color;
  if (!trace.line) return pen.fill();
  Object.assign(pen, { lineWidth: trace.line.width, lineJoin: "round" });
  pen.setLineDash(DASHES[trace.line.dash] ?? []);
  pen.stroke();
};

const label = (pen, plot, note) => {
  const { xaxis, yaxis, font } = plot._fullLayout;
  Object.assign(pen, { font: `700 14px ${font.family}`, fillStyle: font.color, textAlign: note.xanchor });
  const y = pixel(yaxis, note.y) + (note.yanchor === "top" ? 21 : -11);
  pen.fillText(note.text.replace(/<.*?>/g, ""), pixel(xaxis, note.x) + 1.5 * note.xshift, y);
};

// `trail` is the faint copy of the curves from before the drag. Either it or `figure` may be missing.
export const sketch = (box, figure, trail) => {
  const [plot, canvas] = [box.querySelector(".plot"), box.querySelector(".sketch")];
  const { width, height, _size: area } = plot._fullLayout;
  const [wide, high] = [width, height].map((size) => (figure || trail ? Math.round(size * devicePixelRatio) : 0));
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  plot.classList.toggle("sketched", Boolean(figure));
  if (!wide) return;

  const pen = canvas.getContext("2d");
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.rect(area.l, area.t, area.w, area.h);
  pen.clip();
  const group = (trace) => trace.legendgroup ?? trace.name;
  const hidden = new Set(plot.data.filter((trace) => trace.visible === "legendonly").map(group));
  for (const [all, alpha] of [[trail ?? [], 0.3], [figure?.data ?? [], 1]]) {
    const traces = all.filter((trace) => !hidden.has(group(trace)) && axesOf(plot, trace)[1]);
    pen.globalAlpha = alpha;
    for (const [index, spans] of stacked(traces).entries()) {
      if (traces[index].type === "bar") bars(pen, plot, traces[index], spans);
      else curve(pen, plot, traces[index]);
    }
  }
  for (const note of figure?.layout.annotations ?? []) label(pen, plot, note);
};

// The range that the main axis would need for this frame, or null if it has room.
export const widened = (plot, figure) => {
  const values = stacked(figure.data.filter((trace) => !trace.yaxis)).flat(2);
  const [low, high] = plot._fullLayout.yaxis.range;
  const [least, most, room] = [Math.min(...values), Math.max(...values), 0.1 * (high - low)];
  if (least >= low && most <= high) return null;
  return [least < low ? least - room : low, most > high ? most + room : high];
};
