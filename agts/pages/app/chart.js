// The bar charts that can be drawn from a table of counts.

import { element } from "./review.js";

const MOST_BARS = 25;
const CLASS_NAMES = {
  ADJ: "adjective", ADP: "preposition", ADV: "adverb", AUX: "auxiliary", CCONJ: "coordinator",
  DET: "determiner", INTJ: "interjection", NOUN: "noun", NUM: "number", PART: "particle",
  PRON: "pronoun", PROPN: "name", PUNCT: "punctuation", SCONJ: "subordinator", SYM: "symbol",
  VERB: "verb", X: "other",
};

export function figure(value) {
  return value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 0.01 ? 4 : 2 });
}

/** An item's name for people, where the table has a code. */
export function meaningOf(item, { of }) {
  return (of === "upos" && CLASS_NAMES[item]) || "";
}

/** Whether counting this gives a ranked list, and not a column for each item. */
export const isList = (of) => of === "lemma" || of === "word";

const largestFirst = (bars) => bars.toSorted((a, b) => b.value - a.value);

/** A table with a row for each text or group: a chart for each column, and one for each row. */
function chartsOfGrid({ header, rows }, asked) {
  const first = header.indexOf("tokens") + 1;
  const unit = asked.as_rates ? ", per 1,000 tokens" : "";
  const nameOf = (item) => meaningOf(item, asked) || item;
  const items = header.slice(first).map((item, at) => ({ name: nameOf(item), at: first + at }));
  const total = ({ at }) => rows.reduce((sum, row) => sum + row[at], 0);
  const byItem = items.toSorted((a, b) => total(b) - total(a)).map(({ name, at }) => ({
    name: `${name}, by ${header[0]}${unit}`,
    bars: () => rows.map((row) => ({ label: row[0] || "(none)", value: row[at] ?? 0 })),
  }));
  const byRow = rows.map((row) => ({
    name: `everything in ${row[0] || "(none)"}${unit}`,
    bars: () => largestFirst(items.map(({ name, at }) => ({ label: name, value: row[at] ?? 0 }))),
  }));
  return rows.length > 1 ? [...byItem, ...byRow] : byRow;
}

/** A ranked list: a chart for each group. */
function chartsOfList({ header, rows }, asked) {
  const item = header.indexOf(asked.of, asked.by ? 1 : 0);
  const groups = asked.by ? [...new Set(rows.map((row) => row[0]))] : [""];
  return groups.map((name) => ({
    name: `the commonest ${asked.of}s${name && ` in ${name}`}${asked.as_rates ? ", per 1,000 tokens" : ""}`,
    bars: () =>
      rows
        .filter((row) => !asked.by || row[0] === name)
        .map((row) => ({ label: row[item], value: row[item + (asked.as_rates ? 2 : 1)] })),
  }));
}

function chartOfComparison({ rows }, asked) {
  const bar = ([item, moreIn, value]) => ({
    label: meaningOf(item, asked) || item,
    value,
    note: moreIn ? `more in ${moreIn}` : "",
    isOther: moreIn !== rows[0][1],
  });
  return { name: "log-likelihood: over 3.84 means p < 0.05", bars: () => rows.map(bar) };
}

/** Each is `{name, bars()}`, the likeliest to be wanted first. */
export function chartsOf(table, asked) {
  if (asked.compares) return [chartOfComparison(table, asked)];
  return isList(asked.of) ? chartsOfList(table, asked) : chartsOfGrid(table, asked);
}

export function drawChart(box, all) {
  const bars = all.length > MOST_BARS ? largestFirst(all).slice(0, MOST_BARS) : all;
  const longest = Math.max(...bars.map(({ value }) => value)) || 1;
  const lines = bars.flatMap(({ label, value, note = "", isOther }) => {
    const bar = element("span", isOther ? "bar other" : "bar");
    bar.style.setProperty("--share", value / longest);
    const name = Object.assign(element("span", "name", label), { title: label });
    return [name, element("span", "track", bar, figure(value), element("small", "", note))];
  });
  if (bars !== all) lines.push(element("figcaption", "hint", `The largest ${MOST_BARS}.`));
  box.replaceChildren(...lines);
}
