// Plotly's template for a chart, on the page and on a slide.

import { app } from "../workarounds/streamlit.js";

// Text and lines follow the page, light or dark.
export const template = (box) => {
  const { color, fontFamily } = getComputedStyle(box);
  const faint = "rgba(140,140,140,0.25)";
  const axis = { gridcolor: faint, zerolinecolor: faint, showline: false, title: { font: { size: 13 } } };
  const page = getComputedStyle(app).backgroundColor;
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
