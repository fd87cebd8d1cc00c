// Saves a chart as PNG or SVG, between its title and its note. Plotly draws it, in the browser.

const [WIDTH, EDGE, FONT] = [1200, 28, "Arial, Helvetica, sans-serif"];

const element = (name, attributes, ...children) => {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
};

const wrapped = (text, font) => {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
  const lines = [];
  for (const word of text.split(" ")) {
    if (!lines.length || ruler.measureText(`${lines.at(-1)} ${word}`).width > WIDTH - 2 * EDGE) lines.push(word);
    else lines.push(`${lines.pop()} ${word}`);
  }
  return lines;
};

const picture = async (box) => {
  const plot = box.querySelector(".js-plotly-plot");
  const { color, backgroundColor } = getComputedStyle(box.closest(".stApp"));
  // The page's web font does not travel with a file, so labels are laid out in one that does.
  const layout = JSON.parse(JSON.stringify(plot.layout), (key, value) => (key === "family" ? FONT : value));
  const size = { width: WIDTH - 2 * EDGE, height: Math.round(1.15 * layout.height) };
  // Labels in cells are sized for a phone, and the picture has more room.
  const data = plot.data.map((trace) => (trace.texttemplate ? { ...trace, textfont: { ...trace.textfont, size: 14 } } : trace));
  const url = await window.Plotly.toImage({ data, layout }, { format: "svg", ...size });
  const drawn = new DOMParser().parseFromString(decodeURIComponent(url.slice(url.indexOf(",") + 1)), "image/svg+xml");

  let y = EDGE / 2;
  const paragraph = (selector, pixels, weight, opacity) => {
    const font = `${weight} ${pixels}px ${FONT}`;
    return wrapped(box.querySelector(selector).textContent, font).map((line) =>
      element("text", { x: EDGE, y: (y += 1.35 * pixels), fill: color, opacity, style: `font: ${font}` }, line));
  };
  const title = paragraph(".chart-title", 22, 700, 1);
  const chart = element("g", { transform: `translate(${EDGE} ${(y += 16)})` }, drawn.documentElement);
  y += size.height + 4;
  const note = paragraph(".chart-note", 12, 400, 0.75);
  const all = { width: WIDTH, height: Math.round(y + EDGE) };
  const svg = element("svg", all, element("rect", { ...all, fill: backgroundColor }), ...title, chart, ...note);
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
};

const png = async (svg) => {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done));
};

const save = async (box, format) => {
  const svg = await picture(box);
  const href = URL.createObjectURL(format === "png" ? await png(svg) : svg);
  Object.assign(document.createElement("a"), { href, download: `${box.fileName}.${format}` }).click();
};
