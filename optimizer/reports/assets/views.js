// Draws the views of reports/views.py. A user's text only ever becomes a text node.
"use strict";

const PLOT_OPTIONS = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetViews"]] };

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The child of this name, made on first use, so that a redraw keeps plots and their zoom.
function part(parent, name, tag, className = "") {
  let found = [...parent.children].find((child) => child.dataset.name === name);
  if (!found) {
    found = parent.appendChild(element(tag, { className }));
    found.dataset.name = name;
  }
  return found;
}

function showFacts(parent, view) {
  const row = ([name, value]) => element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, value));
  const table = ({ title, lines }) =>
    element("div", {}, title ? element("h3", {}, title) : "", element("table", {}, ...lines.map(row)));
  part(parent, "warnings", "div").replaceChildren(...view.warnings.map((text) => element("p", { className: "warning" }, text)));
  part(parent, "tables", "div", "grid").replaceChildren(...view.tables.map(table));
}

function showFigures(parent, figures) {
  const grid = part(parent, "figures", "div", "grid");
  for (const stale of [...grid.children].filter((child) => !figures.some(({ name }) => name === child.dataset.name))) {
    Plotly.purge(stale.lastChild);
    stale.remove();
  }
  // Every frame first, so that each plot is drawn at its final width.
  const plots = figures.map(({ name, title, wide }) => {
    const frame = part(grid, name, "figure", wide ? "wide" : "");
    part(frame, "caption", "figcaption").textContent = title;
    return part(frame, "plot", "div");
  });
  figures.forEach((figure, i) => draw(plots[i], figure));
  return plots;
}

function draw(plot, figure) {
  const layout = structuredClone(figure.layout);
  if (layout.scene) fitScene(layout.scene, plot.clientWidth / layout.height);
  plot.style.height = `${layout.height}px`;
  plot.drawn = { figure, width: plot.clientWidth };
  Plotly.react(plot, figure.data, { ...layout, font: { family: "system-ui, sans-serif" } }, PLOT_OPTIONS);
}

addEventListener("resize", () => {
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    const { figure, width } = plot.drawn;
    if (figure.layout.scene && plot.clientWidth && plot.clientWidth !== width) draw(plot, figure);
  }
});

// An orthographic scene is two units high, whatever its width.
function fitScene(scene, widthOverHeight) {
  const { x, y, z } = scene.aspectratio;
  const scale = Math.min((1.8 * widthOverHeight) / (0.8 * x + 0.62 * y), 1.7 / (0.25 * x + 0.32 * y + z));
  scene.aspectratio = { x: scale * x, y: scale * y, z: scale * z };
}

function showDesign(parent, view) {
  part(parent, "title", "h2").textContent = view.title;
  showFacts(parent, view);
  showFigures(parent, view.figures);
}

function showStudy(parent, view, chosen, choose) {
  showFacts(parent, view);
  const pick = (trial) => {
    showStudy(parent, view, trial, choose);
    choose(trial);
  };
  const figures = view.figures.map((figure) => ({ ...figure, data: figure.data.map((trace) => marked(trace, chosen)) }));
  for (const plot of showFigures(parent, figures)) {
    plot.removeAllListeners("plotly_click");
    plot.on("plotly_click", ({ points: [point] }) => point.customdata !== undefined && pick(point.customdata));
  }
  const picker = part(parent, "picker", "label", "picker");
  picker.hidden = view.choices.length < 2;
  if (!picker.firstChild) picker.append("Design on the front ", element("select"));
  const list = picker.lastChild;
  list.replaceChildren(...view.choices.map(({ trial, label }) => element("option", { value: trial }, label)));
  list.value = chosen;
  list.onchange = () => pick(Number(list.value));
}

function marked(trace, chosen) {
  if (!trace.customdata) return trace;
  const color = trace.customdata.map((trial) => (trial === chosen ? "#d55e00" : trace.marker.color));
  return { ...trace, marker: { ...trace.marker, color } };
}
