// Finding a site by a part of its name. Every match is listed.

const siteSpellings = sites.name.map(spellings);
const matchButtons = new Map();

function matches(typed) {
  const wanted = folded(typed);
  if (!wanted) return rows.filter((k) => sites.name[k].includes(typed)); // only punctuation
  const words = typed.split(/\s+/).map(folded);
  const found = rows.filter((k) => siteSpellings[k].some((name) => words.every((word) => name.includes(word))));
  // The very name comes first, then those that start with it, and of these the shortest.
  const rank = (k) => (sites.name[k] === typed ? 0 : siteSpellings[k].some((name) => name.startsWith(wanted)) ? 1 : 2);
  return found.sort((a, b) => rank(a) - rank(b) || sites.name[a].length - sites.name[b].length || b - a);
}

function matchButton(k) {
  if (!matchButtons.has(k)) {
    const properties = { type: "button", tabIndex: -1, onclick: () => goToSite(k) };
    matchButtons.set(k, element("button", properties, `${sites.name[k]}: ${sites.part[k]}`));
  }
  return matchButtons.get(k);
}

function search() {
  const typed = byId("search").value.trim();
  const found = typed ? matches(typed) : [];
  const count = found.length === 1 ? "1 site" : `${found.length.toLocaleString("en")} sites`;
  byId("match-count").textContent = !typed ? "" : found.length ? count : "No site has that name.";
  // Tab stops once in the list, however long it is, and the arrows move within it.
  byId("matches").firstChild?.setAttribute("tabindex", -1);
  byId("matches").replaceChildren(...found.map(matchButton));
  byId("matches").firstChild?.setAttribute("tabindex", 0);
  byId("matches").scrollTop = 0;
  if (!typed) select(null);
}

byId("search").oninput = search;
byId("search").onkeydown = (event) => {
  if (event.key === "Enter") byId("matches").firstChild?.click();
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  byId("matches").firstChild?.focus();
};
byId("matches").onkeydown = (event) => {
  const { nextSibling, previousSibling } = event.target;
  const next = { ArrowDown: nextSibling, ArrowUp: previousSibling ?? byId("search") }[event.key];
  if (!next) return;
  event.preventDefault();
  next.focus();
};
