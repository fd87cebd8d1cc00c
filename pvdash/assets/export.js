// Saves a chart as PNG or SVG, with its title and note drawn in. Plotly does the work, in the browser.
// Streamlit drops a script that holds a less-than sign, hence the escape and the reversed comparisons.
if (!window.pvcoreExport) {
  window.pvcoreExport = true;

  const wrapped = (text, width) => {
    const lines = [""];
    for (const word of text.split(" ")) {
      if (lines.at(-1).length + word.length > width) lines.push("");
      lines[lines.length - 1] += word + " ";
    }
    return lines.map((line) => line.replaceAll("&", "&amp;").replaceAll("\x3c", "&lt;").replaceAll("$", "&#36;"));
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button.export");
    if (!button) return;
    const box = button.closest('[class*="st-key-chart-"]');
    const plot = box.querySelector(".js-plotly-plot");
    const heading = box.querySelector(".chart-title");
    const title = wrapped(heading.textContent, 95);
    const note = wrapped(box.querySelector(".chart-note").textContent, 185);
    const page = getComputedStyle(document.querySelector(".stApp"));
    const layout = JSON.parse(JSON.stringify(plot.layout));
    const [top, bottom] = [90 + 28 * title.length, 90 + 17 * note.length];
    const size = { width: 1200, height: Math.max(layout.height - 40, 160) + top + bottom };
    Object.assign(layout, size, {
      margin: { l: 80, r: 40, t: top, b: bottom },
      paper_bgcolor: page.backgroundColor,
      plot_bgcolor: page.backgroundColor,
      title: {
        text: title.join("\x3cbr>"), font: { size: 22, color: page.color },
        xref: "container", x: 0.02, xanchor: "left", yref: "container", y: 1, yanchor: "top", pad: { t: 22 },
      },
    });
    layout.annotations = [...(layout.annotations ?? []), {
      text: note.join("\x3cbr>"), showarrow: false, align: "left", font: { size: 12, color: page.color }, opacity: 0.75,
      xref: "paper", x: 1, xanchor: "right", width: 1150, xshift: 14, yref: "paper", y: 0, yanchor: "top", yshift: -72,
    }];
    window.Plotly.downloadImage({ data: plot.data, layout }, {
      ...size, format: button.value, scale: button.value === "png" ? 2 : 1, filename: heading.dataset.name,
    });
  });
}
