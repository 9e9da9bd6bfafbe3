// The Search screen: a concordance, each of whose lines opens its paragraph or its place in the text.

import { countQuery } from "./count.js";
import { fill, followForm, textsInWords, valuesOf } from "./forms.js";
import { address, addScreen, go } from "./frame.js";
import { actionsFor, button, PagedTable, tokenQuery } from "./results.js";
import { byId, counted, element, percent, shown, unescaped } from "./review.js";
import { app, ask } from "./server.js";
import { labelOfRow } from "./statistics.js";

const DOUBTFUL = 0.9;
const form = byId("search-form");
/** The request behind the hits on show. A feature of a shipped list has its `text` here too. */
let asked, table;
/** The address of the hit that was last reviewed, so that going back returns to its line. */
let visited = "";

/** The place of a hit's words, for the Read screen. */
export const placeOfHit = ({ text, sentence, token, tags }) => ({ text, sentence, token, length: tags.split(" ").length });

async function toggleParagraph(row, opener, hit) {
  const opens = opener.ariaExpanded !== "true";
  opener.ariaExpanded = opens;
  if (row.nextSibling?.matches(".whole")) row.nextSibling.remove();
  if (!opens) return;
  const { left, match, right } = await ask("POST", "paragraph", { body: hit });
  const source = element("small", "", `${hit.text}, sentence ${hit.sentence}`);
  const words = element("div", "", left, element("b", "", match), right);
  if (opener.ariaExpanded !== "true" || row.nextSibling?.matches(".whole")) return;
  row.after(element("tr", "whole", Object.assign(element("td", "", source, words), { colSpan: 7 })));
  words.scrollTop = words.firstElementChild.offsetTop - words.clientHeight / 2;
}

/** The match, with any word that the query marks with @ underlined. */
function matchOf({ match, target, target_place }) {
  if (!target) return [match];
  const letters = [...match];
  const end = target_place + [...target].length;
  return [letters.slice(0, target_place).join(""), element("u", "", target), letters.slice(end).join("")];
}

function hitRow(hit) {
  const { text, sentence, left, right, tags, p } = hit;
  const href = address("read", placeOfHit(hit));
  const link = Object.assign(element("a", "", ...matchOf(hit)), { href, title: "Review this in the text" });
  const opener = button("¶", () => toggleParagraph(row, opener, hit));
  Object.assign(opener, { title: "The whole paragraph", ariaLabel: "The whole paragraph", ariaExpanded: false });
  const row = element(
    "tr",
    href === visited ? "hit visited" : "hit",
    Object.assign(element("td", "place", `${text}: ${sentence}`), { title: `${text}, sentence ${sentence}` }),
    element("td", "left", element("div", "", element("span", "", left))),
    element("td", "match", link),
    element("td", "right", right),
    element("td", "tags", tags),
    element("td", p !== null && p < DOUBTFUL ? "sure unsure" : "sure", p === null ? "" : percent(Math.round(p * 1000))),
    element("td", "more", opener),
  );
  link.onclick = () => void (visited = href);
  // Selecting a line's words, to copy them, is not a click on it.
  row.onclick = ({ target }) => {
    if (!target.closest("a, .more") && getSelection().isCollapsed) link.click();
  };
  return row;
}

function rowsOf({ hits }) {
  const names = { place: "Text", left: "Left", match: "Match", right: "Right", tags: "Tags", sure: "Sure", more: "" };
  const headings = Object.entries(names).map(([kind, name]) => element("th", kind, name));
  return [element("thead", "", element("tr", "", ...headings)), element("tbody", "", ...hits.map(hitRow))];
}

function onAnswer({ query, total }) {
  const { where, query_list } = asked;
  if (query_list) form.elements.query.value = asked.text = query;
  const count = () =>
    query_list ? go("count", { of: query_list, where, chart: `item:${asked.query}` }) : countQuery(query.trim(), where);
  const countThese = Object.assign(button("Count these", count), { id: "count-hits", hidden: !total });
  // The hits behind a row of a list are not those of the query alone.
  table.actions.replaceChildren(...(asked.row ? [] : [countThese, ...actionsFor({ query: asked.query, query_list, where })]));
}

function queryButton(query, label, meaning) {
  const made = button("", () => go("search", { ...valuesOf(form), query }));
  made.append(element("code", "", label), " ", meaning);
  return made;
}

/** The examples, and the list of tags, are in the corpus's own tags. */
function showHelp() {
  const { tagset } = app.state;
  const noun = tagset.find(({ kind }) => kind === "noun")?.name;
  const examples = {
    "the + of": "any one word",
    "*ing": "an ending",
    "{take}": "every form of a word",
    "_{ADJ} _{N}": "word classes",
    ...(/^\w+$/.test(noun ?? "") && { [noun.startsWith("NN") ? "_NN*" : `_${noun}`]: "tags" }),
    '[lemma="be"] [penn="VBN"]': "passives, in CQL",
  };
  byId("examples").replaceChildren("Try", ...Object.entries(examples).map(([query, meaning]) => queryButton(query, query, meaning)));
  const tags = tagset.map(({ name, gloss }) => queryButton(/^\w+$/.test(name) ? `_${name}` : tokenQuery("tag", unescaped(name)), shown(name), gloss));
  byId("tag-list").lastElementChild.replaceChildren(...tags);
  byId("tag-list").hidden = !tags.length;
}

async function show({ query = "", query_list = "", row = "", first, ...settings }) {
  fill(form, { query, ...settings });
  showHelp();
  form.elements.query.focus({ preventScroll: true });
  asked = { ...valuesOf(form), query, query_list, row };
  if (!query.trim()) return table.clear();
  const order = asked.sort && `, sorted by ${form.elements.sort.selectedOptions[0].text}`;
  const what = row ? labelOfRow(row) : query_list ? `The feature “${query}”` : `“${query}”`;
  await table.show(asked, `${what} in ${textsInWords(asked.where)}${order}`, { first });
  table.table.querySelector(".visited")?.scrollIntoView({ block: "center" });
}

function setUp() {
  const count = ({ total, texts }) => (total ? `${counted(total, "hit")} in ${counted(texts, "text")}` : "No hits");
  table = new PagedTable(byId("concordance"), { doing: "Searching", path: "search", rows: rowsOf, count, onAnswer });
  [table.table.id, table.total.id] = ["hits", "hit-count"];
  followForm(form, "search", () => {
    const values = valuesOf(form);
    if (values.query === (asked.text ?? asked.query)) values.row = asked.row;
    const isSameFeature = asked.query_list && values.query === asked.text;
    return isSameFeature ? { ...values, query: asked.query, query_list: asked.query_list } : values;
  });
}

addScreen({ name: "search", tab: "Concordance", setUp, show });
