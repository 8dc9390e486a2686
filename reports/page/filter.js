// Which rows a table's filter keeps.

const FILTER_HELP = "Parts of names or numbers, such as eil 1822.9, or conditions on a column, such as time>1";
const COMPARISONS = { "=": (a, b) => a === b, "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b };

const withoutGrouping = (text) => text.replace(/,(?=\d{3}(?!\d))/g, "");

/** The number that an entry shows. The only one in words is "no limit". */
function numberIn(text) {
  const number = parseFloat(withoutGrouping(text));
  return Number.isNaN(number) && text ? Infinity : number;
}

const rowEntries = new WeakMap();

/** Each entry as a number is typed, and as a name is. */
function entriesOf(row) {
  if (!rowEntries.has(row)) {
    const cells = [...row.cells];
    rowEntries.set(row, {
      texts: cells.map((cell) => withoutGrouping(cell.textContent.toLowerCase()).replace(/\*$/, "")),
      names: cells.filter((cell) => cell.className === "text").flatMap((cell) => spellings(cell.textContent)),
    });
  }
  return rowEntries.get(row);
}

/** A column by its name in the CSV or its heading, or else by the start of one. */
function columnCalled(name, headings) {
  const names = headings.map((heading) => [heading.dataset.name, heading.textContent.replaceAll("|", "")].map(folded));
  const whole = names.findIndex((own) => own.includes(name));
  return whole >= 0 ? whole : names.findIndex((own) => own.some((text) => text.startsWith(name)));
}

function testFor(word, headings) {
  const [, name, sign, value] = /^([^<>=]+)([<>]=?|=)(.*)$/.exec(word) ?? [];
  const column = name ? columnCalled(folded(name.replaceAll("|", "")), headings) : -1;
  if (column >= 0 && !value) return () => true; // it is still being typed
  if (column >= 0 && headings[column].classList.contains("number")) {
    return ({ texts }) => COMPARISONS[sign](numberIn(texts[column]), numberIn(value));
  }
  if (column >= 0) return ({ texts }) => folded(texts[column]).includes(folded(value));
  // A single digit must be a whole entry, or 3 would match nearly every row.
  if (/^\d$/.test(word)) return ({ texts }) => texts.includes(word);
  const digits = /^[\d,]+$/.test(word) ? word.replaceAll(",", "") : withoutGrouping(word);
  const letters = /\p{L}/u.test(word) && folded(word);
  return ({ texts, names }) => texts.some((text) => text.includes(digits)) || (letters && names.some((text) => text.includes(letters)));
}

/** The rows that pass every word of the query. */
function filtered(rows, headings, query) {
  const words = query.toLowerCase().replace(/\s*([<>]=?|=)\s*/g, "$1").split(/\s+/).filter(Boolean);
  const tests = words.map((word) => testFor(word, headings));
  return tests.length ? rows.filter((row) => tests.every((test) => test(entriesOf(row)))) : rows;
}
