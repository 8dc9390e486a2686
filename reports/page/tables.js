// Sorting and paging.

const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/** The rows by one column. Ties keep their order, and empty entries go last in both directions. */
function sortedRows(rows, column, numeric, sign) {
  const keyed = rows.map((row) => [row.cells[column].textContent, row]);
  const compare = numeric ? (a, b) => numberIn(a) - numberIn(b) || 0 : naturalOrder;
  keyed.sort(([a], [b]) => (a === "" || b === "" ? (a === "") - (b === "") : sign * compare(a, b)));
  return keyed.map(([, row]) => row);
}

/** Shows a list of rows in a section of a table, a page at a time. */
function pager(section, size, noun, onTurn = () => {}) {
  const previous = element("button", { type: "button", className: "previous" }, "Previous");
  const next = element("button", { type: "button", className: "next" }, "Next");
  const position = element("output");
  let rows = [];
  let start = 0;
  function turnTo(first) {
    start = first < rows.length ? first : 0;
    const end = Math.min(start + size, rows.length);
    section.replaceChildren(...rows.slice(start, end));
    position.textContent = rows.length ? `${noun} ${start + 1}–${end} of ${rows.length}` : `No ${noun.toLowerCase()}`;
    previous.hidden = next.hidden = rows.length <= size;
    previous.disabled = start === 0;
    next.disabled = end === rows.length;
    onTurn(start);
  }
  previous.onclick = () => turnTo(start - size);
  next.onclick = () => turnTo(start + size);
  return { controls: [previous, next, position], show: (list, first = 0) => ((rows = list), turnTo(first)) };
}

/** By a table's id, its rows as they are now sorted and filtered, on all its pages. */
const listedRows = new Map();

function activate(box, table) {
  const FEWEST_TO_FILTER = 20;
  const size = Number(box.dataset.rowsAPage);
  const withHidden = (section, kind) => [...section.rows, ...box.querySelector(`template.${kind}`).content.children];
  let rows = withHidden(table.tBodies[0], "rows");
  const averages = withHidden(table.tFoot, "averages");
  const headings = [...table.querySelectorAll(".headings th")];
  const state = { sorts: [], filter: "", first: 0, left: 0, ...view[box.id] };
  const keep = (change) => remember(box.id, Object.assign(state, change));
  const body = pager(table.tBodies[0], size, "Rows", (first) => keep({ first }));
  const foot = pager(table.tFoot, size, "Averages");
  const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows", title: FILTER_HELP });

  function refresh(first) {
    listedRows.set(box.id, filtered(rows, headings, state.filter));
    body.show(listedRows.get(box.id), first);
  }

  function sort([name, sign]) {
    const column = headings.findIndex((heading) => heading.dataset.name === name);
    if (column < 0) return; // the report has been written again since
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    rows = sortedRows(rows, column, headings[column].classList.contains("number"), sign);
  }

  filter.oninput = () => {
    state.filter = filter.value;
    refresh(0);
  };
  for (const heading of headings) {
    heading.onclick = () => {
      const latest = [heading.dataset.name, heading.getAttribute("aria-sort") === "ascending" ? -1 : 1];
      state.sorts = [...state.sorts.filter(([name]) => name !== latest[0]), latest]; // earlier ones break ties
      sort(latest);
      refresh(0);
    };
  }

  const controls = (...parts) => element("div", { className: "controls" }, ...parts);
  if (rows.length >= FEWEST_TO_FILTER) table.parentElement.before(controls(filter, ...body.controls));
  else state.filter = "";
  if (averages.length > size) table.parentElement.after(controls(...foot.controls));
  filter.value = state.filter;
  state.sorts.forEach(sort);
  refresh(state.first);
  foot.show(averages);
  if (state.left) table.parentElement.scrollLeft = state.left;
  table.parentElement.onscrollend = ({ target }) => keep({ left: target.scrollLeft });
}

for (const table of document.querySelectorAll(".table table")) activate(table.closest(".table"), table);
