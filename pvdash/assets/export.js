// Saves a chart as a 16:9 slide in PNG or SVG, or its table as CSV. Plotly draws it small, and the slide enlarges it.

import { record } from "../workarounds/edits.js";
import { theme, themedFigure } from "./theme.js";

// The page's web font does not travel with a file, so text is laid out in one that does.
const FONT = "Arial, Helvetica, sans-serif";
const [WIDTH, HEIGHT, EDGE, ZOOM] = [1200, 675, 40, 1.45];
const TITLE_FITS = [[32, 1], [29, 1], [32, 2], [28, 2], [26, 3]];
const NOTE_FITS = [[16, 2], [15, 3], [14, 6], [12, Infinity]]; // the assumptions are never cut short
const CITATION_FITS = [[14, 4], [12, Infinity]];
const LEGEND = { orientation: "h", x: 0, xref: "container", y: 1, yref: "container", yanchor: "top", traceorder: "normal" };

const element = (name, attributes, ...children) => {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
};

const wrapped = (text, font) => {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
  const fits = (line) => ruler.measureText(line).width <= WIDTH - 2 * EDGE;
  const lines = [""];
  for (const word of text.split(" ")) {
    for (const [index, piece] of (fits(word) ? [word] : [...word]).entries()) {
      const longer = lines.at(-1) + (index || !lines.at(-1) ? "" : " ") + piece;
      if (fits(longer)) lines[lines.length - 1] = longer;
      else lines.push(piece);
    }
  }
  return lines;
};

// `fits` lists sizes of type, each with the lines that it may take. The last cuts short what is still too long.
const paragraph = (text, fits, weight) => {
  const legal = text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").trim(); // XML has no place for these
  const font = (size) => `${weight} ${size}px ${FONT}`;
  const [size, most] = fits.find(([each, rows]) => wrapped(legal, font(each)).length <= rows) ?? fits.at(-1);
  const lines = wrapped(legal, font(size));
  if (lines.splice(most).length) lines[most - 1] += "…";
  const line = (words, row) => element("text", { y: size * (1.25 * row + 1), style: `font: ${font(size)}` }, words);
  return { lines: lines.map(line), height: 1.25 * size * lines.length };
};

// A slide is wider and lower than a page: names take one line, and thin bars lose their values before those get tiny.
const layBars = (data, layout, height) => {
  const bars = data.filter((trace) => trace.orientation === "h");
  if (!bars.length) return;
  const joined = (label) => label.replaceAll?.("-<br>", "-").replaceAll("<br>", " ") ?? label;
  layout.yaxis.ticktext &&= layout.yaxis.ticktext.map(joined);
  const row = (height - layout.margin.t - layout.margin.b) / bars[0].y.length;
  const size = Math.min(12, row / (layout.barmode === "overlay" ? 1 : 1.4 * bars.length));
  if (layout.xaxis.nticks) layout.xaxis.nticks = 7;
  layout.yaxis.tickfont = { size: Math.min(12, 0.85 * row) };
  for (const trace of bars) {
    Object.assign(trace, { y: trace.y.map(joined), textfont: { size }, constraintext: "none" });
    if (size < 8) trace.textposition = "none";
  }
};

// A long upright title goes on two lines, broken at the space nearest its middle.
const upright = (title) => {
  const words = title.text.split(" ");
  const miss = (count) => Math.abs(words.slice(0, count).join(" ").length - title.text.length / 2);
  const [cut] = [...words.keys()].sort((one, other) => miss(one) - miss(other));
  if (title.text.length <= 28 || !cut) return title;
  return { ...title, text: `${words.slice(0, cut).join(" ")}<br>${words.slice(cut).join(" ")}` };
};

const slideFigure = (box, height) => {
  const { data, layout } = themedFigure(box, FONT);
  for (const trace of data) {
    trace.showlegend ??= Boolean(trace.name);
    if (trace.texttemplate) trace.textfont = { ...trace.textfont, size: trace.z[0].length > 12 ? 10 : 13 };
    if (!trace.colorbar) continue;
    const { title, tickformat } = trace.colorbar; // beside the chart, where a slide has room
    trace.colorbar = { title: { ...upright(title), side: "right" }, tickformat, thickness: 10, outlinewidth: 0, ypad: 0 };
  }
  Object.assign(layout, { showlegend: box.page.legend.length > 0, legend: { ...LEGEND } });
  layout.margin.t = layout.showlegend ? 30 : 8;
  if (data.some((trace) => trace.name?.length > 30)) layout.legend.font = { size: 10.5 };
  if (layout.yaxis?.title) layout.yaxis.title = upright(layout.yaxis.title);
  if (layout.yaxis?.tickformat) layout.yaxis.nticks ??= 8;
  layBars(data, layout, height);
  return { data, layout };
};

const picture = async (box, citation) => {
  const { ink: color, card: backgroundColor } = theme;
  const title = paragraph(box.querySelector(".exports input").value.trim() || box.page.title, TITLE_FITS, 700);
  const note = paragraph(`${box.page.note} ${box.page.basis}`, NOTE_FITS, 400);
  const source = paragraph(citation, CITATION_FITS, 400);
  const foot = HEIGHT - 16 - source.height;
  const [top, bottom] = [38 + title.height, foot - 10 - note.height];

  const zoom = JSON.parse(box.page.figure).layout.meta?.zoom ?? ZOOM; // a dense chart asks for less
  const size = { width: (WIDTH - 2 * EDGE) / zoom, height: (bottom - top - 6) / zoom };
  const url = await window.Plotly.toImage(slideFigure(box, size.height), { format: "svg", ...size });
  const drawn = new DOMParser().parseFromString(decodeURIComponent(url.slice(url.indexOf(",") + 1)), "image/svg+xml");
  const all = { width: WIDTH, height: HEIGHT };
  const svg = element(
    "svg", { ...all, viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    element("rect", { ...all, fill: backgroundColor }),
    element("g", { transform: `translate(${EDGE} 26)`, fill: color }, ...title.lines),
    element("g", { transform: `translate(${EDGE} ${top}) scale(${zoom})` }, drawn.documentElement),
    element("g", { transform: `translate(${EDGE} ${bottom})`, fill: color, opacity: 0.8 }, ...note.lines),
    element("path", { d: `M${EDGE} ${foot - 3}H${WIDTH - EDGE}`, stroke: color, opacity: 0.2 }),
    element("g", { transform: `translate(${EDGE} ${foot})`, fill: color, opacity: 0.7 }, ...source.lines),
  );
  return svg;
};

// Both kinds of file hold the scenario where pvfiles/pictures.py looks for it.
const svgFile = (svg, scenario) => {
  if (scenario) svg.append(element("metadata", { id: "pvcore" }, scenario));
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
};

const checksum = (bytes) => {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
};

const fourBytes = (number) => Uint8Array.of(number >>> 24, number >>> 16, number >>> 8, number);
const PNG_HEAD = 33; // where the first chunk ends

const pngFile = async (svg, scenario) => {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svgFile(svg)) });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * WIDTH, height: 2 * HEIGHT });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise((done) => canvas.toBlob(done));
  if (!scenario) return png;
  const chunk = new TextEncoder().encode(`iTXtpvcore\0\0\0\0\0${scenario}`);
  const parts = [png.slice(0, PNG_HEAD), fourBytes(chunk.length - 4), chunk, fourBytes(checksum(chunk)), png.slice(PNG_HEAD)];
  return new Blob(parts, { type: "image/png" });
};

const download = (blob, name) => Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name }).click();

const save = async (box, format, { file, citation, scenario, beside, csv }) => {
  if (csv) return download(new Blob([csv], { type: "text/csv" }), `${file}.csv`);
  const svg = await picture(box, citation);
  download(await (format === "png" ? pngFile : svgFile)(svg, beside ? "" : scenario), `${file}.${format}`);
  if (beside) download(new Blob([scenario], { type: "application/toml" }), beside);
};

let asked = []; // the files that wait for the server

// A press asks the server for the table, or for what goes with the picture (see session/pictures.py).
export const askToSave = (box, format) => {
  const [{ name }, kind] = [box.page, format === "csv" ? "table" : "picture"];
  asked.push({ name, kind, format, edit: record(`${kind}.${name}`, null) });
};

export const saveAsked = (box) => {
  const { name, files } = box.page;
  const due = asked.filter((each) => each.name === name && each.edit <= files[each.kind]?.edit);
  asked = asked.filter((each) => !due.includes(each));
  for (const { kind, format } of due) save(box, format, files[kind]);
};
