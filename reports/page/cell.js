// The dialog for one cell. The address names the open cell, so it can be linked to.

const dialog = document.getElementById("cell");
let cellData = null;
let openCell = 0;

function panel(title, parts, otherwise) {
  return element("section", {}, element("h3", {}, title), ...(parts || [note(otherwise)]));
}

function describe(cell, pool) {
  const texts = (pairs) => pairs.map(([name, value]) => [pool[name], pool[value]]);
  const tile = ([label, value], kind = "") =>
    element("div", { className: `tile ${kind}` }, element("b", {}, value), element("span", {}, label));
  const { figures = [], problems = [], trace = [], stages = [], families = [], drawing } = cell;
  const facts = texts(cell.provenance).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  const stageBars = stages.map(([name, seconds]) => [pool[name], seconds]);
  const familyBars = families.map(([name, seconds, cuts]) => [pool[name], seconds, `${cuts} cuts, `]);
  const solved = [
    panel("Solution", drawing && drawSolution(drawing, pool[drawing.ids], pool[drawing.points]), "Its instance is not stored."),
    panel("Bound and incumbent", trace.length && drawProgress(trace), "No progress was recorded."),
    panel("Time by stage", stages.length && [drawBars(stageBars)], "No stage was timed."),
    panel("Time by cut family", families.length && [drawBars(familyBars), note("This is part of the stages' time.")], "No cut was sought."),
  ];
  return [
    element("div", { className: "tiles" }, tile(["Status", cell.status], cell.outcome), ...texts(figures).map((pair) => tile(pair))),
    ...problems.map((problem) => element("pre", { className: "notice error" }, problem)),
    element("div", { className: "panels" }, ...(cell.hasSolution ? solved : [])),
    panel("Provenance", [element("dl", {}, ...facts)]),
  ];
}

function showCellInAddress() {
  const match = /^#cell-(\d+)$/.exec(location.hash);
  if (match) cellData ??= JSON.parse(document.getElementById("cells").textContent);
  const cell = match && cellData.cells[Number(match[1])];
  if (!cell) return dialog.close();
  openCell = Number(match[1]);
  document.getElementById("cell-title").textContent = cell.title;
  document.getElementById("cell-body").replaceChildren(...describe(cell, cellData.pool));
  document.getElementById("cell-previous").disabled = openCell === 0;
  document.getElementById("cell-next").disabled = openCell === cellData.cells.length - 1;
  if (!dialog.open) dialog.showModal();
}

function closeCell() {
  // No element has this name, so the page stays where it was.
  location.replace("#cell-none");
  dialog.close();
}

document.getElementById("cell-previous").onclick = () => location.replace(`#cell-${openCell - 1}`);
document.getElementById("cell-next").onclick = () => location.replace(`#cell-${openCell + 1}`);
document.getElementById("cell-close").onclick = dialog.oncancel = closeCell;
addEventListener("hashchange", showCellInAddress);
showCellInAddress();
