"use strict";
// Sorting, filtering and paging. Text reaches the page only as text nodes, never as markup.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/** The rows by one column. Ties keep their order, and empty entries go last in both directions. */
function sortedRows(rows, column, numeric, sign) {
  const keyed = rows.map((row) => [row.cells[column].textContent, row]);
  const compare = numeric ? (a, b) => parseFloat(a) - parseFloat(b) : naturalOrder;
  keyed.sort(([a], [b]) => (a === "" || b === "" ? (a === "") - (b === "") : sign * compare(a, b)));
  return keyed.map(([, row]) => row);
}

const rowTexts = new WeakMap();

function holdsAll(row, words) {
  if (!rowTexts.has(row)) rowTexts.set(row, Array.from(row.cells, (cell) => cell.textContent.toLowerCase()));
  // A number must be a whole entry, or 3 would match nearly every row.
  return words.every((word) => rowTexts.get(row).some((text) => (isNaN(word) ? text.includes(word) : text === word)));
}

/** Shows a list of rows in a section of a table, a page at a time. */
function pager(section, size, noun) {
  const previous = element("button", { type: "button", className: "previous" }, "Previous");
  const next = element("button", { type: "button", className: "next" }, "Next");
  const position = element("output");
  let rows = [];
  let start = 0;
  function turnTo(first) {
    start = first;
    const end = Math.min(start + size, rows.length);
    section.replaceChildren(...rows.slice(start, end));
    position.textContent = rows.length ? `${noun} ${start + 1}–${end} of ${rows.length}` : `No ${noun.toLowerCase()}`;
    previous.hidden = next.hidden = rows.length <= size;
    previous.disabled = start === 0;
    next.disabled = end === rows.length;
  }
  previous.onclick = () => turnTo(start - size);
  next.onclick = () => turnTo(start + size);
  return { controls: [previous, next, position], show: (list) => ((rows = list), turnTo(0)) };
}

function activate(box, table) {
  const FEWEST_TO_FILTER = 20;
  const size = Number(box.dataset.rowsAPage);
  const withHidden = (section, kind) => [...section.rows, ...box.querySelector(`template.${kind}`).content.children];
  let rows = withHidden(table.tBodies[0], "rows");
  const averages = withHidden(table.tFoot, "averages");
  const body = pager(table.tBodies[0], size, "Rows");
  const foot = pager(table.tFoot, size, "Averages");
  const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });

  function refresh() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    body.show(words.length ? rows.filter((row) => holdsAll(row, words)) : rows);
  }
  filter.oninput = refresh;

  const headings = table.querySelectorAll(".headings th");
  headings.forEach((heading, column) => {
    heading.onclick = () => {
      const ascending = heading.getAttribute("aria-sort") !== "ascending";
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      rows = sortedRows(rows, column, heading.classList.contains("number"), ascending ? 1 : -1);
      refresh();
    };
  });

  const controls = (...parts) => element("div", { className: "controls" }, ...parts);
  if (rows.length >= FEWEST_TO_FILTER) table.parentElement.before(controls(filter, ...body.controls));
  if (averages.length > size) table.parentElement.after(controls(...foot.controls));
  refresh();
  foot.show(averages);
}

for (const table of document.querySelectorAll(".table table")) activate(table.closest(".table"), table);
