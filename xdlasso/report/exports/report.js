// Figures are drawn no wider than a printed page, since a browser does not wait for a redraw when it prints.
const PRINTED_WIDTH = 670;
const read = (holder) => JSON.parse(holder.querySelector("script").textContent);
const template = read(document.getElementById("look"));
document.querySelectorAll("figure").forEach((holder, place) => {
  const { data, layout } = read(holder);
  const width = Math.min(holder.clientWidth, PRINTED_WIDTH);
  const save = (format, icon) => ({
    name: `Save as ${format.toUpperCase()}`,
    icon,
    click: (plot) =>
      Plotly.downloadImage(plot, { format, scale: format === "png" ? 3 : 1, filename: `figure-${place + 1}` }),
  });
  const buttons = [[save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk), "resetScale2d"]];
  Plotly.newPlot(
    holder.appendChild(document.createElement("div")),
    data,
    { ...layout, template, width, font: { family: "Helvetica, Arial, sans-serif", ...layout.font } },
    { displaylogo: false, showSendToCloud: false, modeBarButtons: buttons },
  );
});
