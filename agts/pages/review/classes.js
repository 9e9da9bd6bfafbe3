// Colouring the text by word class, and the key to the colours.

/** The kinds of tagset.tsv that have a colour in page.css, in the key's order. */
const COLOURED_KINDS = [
  "noun", "name", "verb", "auxiliary", "adjective", "adverb", "pronoun", "determiner",
  "preposition", "conjunction", "number", "particle", "interjection",
];

/** A tag may not tell the auxiliary in “has gone” from the verb in “has a car”; the class does. */
function kindOf(work, index) {
  const kind = work.corpus.tags.get(work.tag(index))?.kind ?? "";
  if (kind !== "verb" && kind !== "auxiliary") return kind;
  return { VERB: "verb", AUX: "auxiliary" }[work.upos(index)] ?? kind;
}

function showClasses(corpus, hasColours) {
  const kinds = new Set([...corpus.tags.values()].map(({ kind }) => kind));
  const buttons = COLOURED_KINDS.filter((kind) => kinds.has(kind)).map((kind) => {
    const button = element("button", "", kind);
    button.dataset.kind = kind;
    button.title = "Pick out these words";
    return button;
  });
  byId("classes").replaceChildren(...buttons);
  byId("classes").hidden = !hasColours || !buttons.length;
  byId("review").classList.toggle("coloured", hasColours);
  singleOut("");
}

/** Fades every word that is not of this kind. Asked twice, it shows them all again. */
function singleOut(kind) {
  const main = byId("sheet");
  const only = main.dataset.only === kind ? "" : kind;
  main.dataset.only = only;
  for (const button of byId("classes").children) {
    button.setAttribute("aria-pressed", button.dataset.kind === only);
  }
  for (const node of main.querySelectorAll("[data-kind]")) fade(node);
}

function fade(node) {
  const { only } = byId("sheet").dataset;
  node.classList.toggle("faded", Boolean(only) && node.dataset.kind !== only);
}
