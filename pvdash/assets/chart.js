// A chart that stays on the page and is redrawn in place. export.js is joined to this file.

const loaded = (path) => (window.pvcorePlotly ??= new Promise((done, fail) => {
  const script = Object.assign(document.createElement("script"), { src: path, onload: done, onerror: fail });
  document.head.append(script);
}));

// Text and lines follow the page, light or dark.
const template = (box) => {
  const { color, fontFamily } = getComputedStyle(box);
  const faint = "rgba(140,140,140,0.25)";
  const axis = { gridcolor: faint, zerolinecolor: faint, showline: false, title: { font: { size: 13 } } };
  const page = getComputedStyle(box.closest(".stApp")).backgroundColor;
  return {
    layout: {
      font: { color, family: fontFamily, size: 12 },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      hoverlabel: { bgcolor: page, bordercolor: faint, font: { color, family: fontFamily } },
      xaxis: { ...axis, showgrid: false, zeroline: false, showspikes: false },
      yaxis: axis,
    },
  };
};

const draw = (box) => {
  const plot = box.querySelector(".plot");
  if (!plot.clientWidth) return;
  const { data, layout } = JSON.parse(box.figure);
  const kept = { width: plot.clientWidth, template: template(box), uirevision: "kept" }; // hidden curves stay hidden
  window.Plotly.react(plot, data, { ...layout, ...kept }, { displayModeBar: false });
};

const watch = (box) => {
  let width = box.clientWidth;
  const observers = [
    new ResizeObserver(() => {
      if (width !== box.clientWidth) redraw();
      width = box.clientWidth;
    }),
    new MutationObserver(() => redraw()), // Streamlit changes the class with the theme
  ];
  const redraw = () => (box.isConnected ? draw(box) : observers.forEach((observer) => observer.disconnect()));
  observers[0].observe(box);
  observers[1].observe(box.closest(".stApp"), { attributeFilter: ["class"] });
  for (const button of box.querySelectorAll("button")) button.onclick = () => save(box, button.value);
};

export default function ({ data, parentElement }) {
  const box = parentElement.querySelector(".chart");
  const plot = box.querySelector(".plot");
  box.querySelector(".chart-title").textContent = plot.ariaLabel = data.title;
  box.querySelector(".chart-note").textContent = data.note;
  plot.style.height = `${data.height}px`;
  const [isNew, changed] = [!box.figure, box.figure !== data.figure];
  Object.assign(box, { figure: data.figure, fileName: data.name });
  loaded(data.plotly).then(() => {
    if (!box.isConnected) return;
    if (isNew) watch(box);
    if (changed) draw(box);
  });
}
