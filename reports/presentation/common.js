// What the report's page and the map share. Users' text reaches a page only as text nodes, never as markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Unicode splits no accent off these letters.
const PLAIN_LETTERS = {
  ß: "ss", æ: "ae", œ: "oe", þ: "th", ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ŧ: "t", ŋ: "n", ǥ: "g", ĸ: "q",
  ə: "e", ǝ: "e", ɛ: "e", ɔ: "o", ɓ: "b", ɗ: "d", ɖ: "d", ƒ: "f", ɨ: "i", ƙ: "k", ɲ: "n", ʉ: "u", ƴ: "y", ƶ: "z", ς: "σ",
};
const SPELT_OUT = { ä: "ae", ö: "oe", ü: "ue", ø: "oe", å: "aa", đ: "dj", ð: "dh" };
// Spaces, punctuation, and the signs and letters that stand for an apostrophe or a dash.
const SEPARATORS = /[\s\p{P}\p{Cf}`´−ʹ-ʿ]/gu;

const replaced = (text, letters) => text.replace(/[^\0-~]/g, (letter) => letters[letter] ?? letter);

/** In small letters, without accents or separators: Sant’Antìoco gives santantioco. */
function folded(text) {
  const bare = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(SEPARATORS, "");
  return replaced(bare, PLAIN_LETTERS);
}

/** The ways in which someone may type a name: München is munchen or muenchen. */
function spellings(text) {
  return [...new Set([folded(text), folded(replaced(text.normalize().toLowerCase(), SPELT_OUT))])];
}
