// What the screens of statistics share: a form, its table with a chart above, and each row's concordance.

import { fill, followForm, valuesOf } from "./forms.js";
import { address, addScreen } from "./frame.js";
import { PagedTable, tokenQuery } from "./results.js";
import { byId } from "./review.js";

const MEANINGS = {
  range: "texts that have it", expected: "by chance", frequency: "in all the texts", mi: "mutual information",
  dp: "0 is even", dp_norm: "0 is even", juilland_d: "1 is even",
  log_ratio: "1 is twice as often", one_text: "the text that causes it",
};

export const capitalised = (text) => text.replace(/^./, (letter) => letter.toUpperCase());
export const recordsOf = (header, rows) => rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));
export const chosenText = (form, name) => form.elements[name].selectedOptions[0].text;

/** The address of the concordance of a row that no query alone would find. `label` names it there. */
export function rowAddress({ query, query_list, where }, row, label, corpus) {
  return address("search", { query, query_list, where, row: JSON.stringify({ ...row, label }) }, corpus);
}

export function labelOfRow(row) {
  try {
    return JSON.parse(row).label;
  } catch {
    return ""; // The server will say what is wrong with it.
  }
}

/** The address of the concordance of a word, lemma or tag, or of a bundle of them. */
export function itemAddress({ of, ngrams }, item, where, corpus) {
  if (ngrams < 2) return address("search", { query: tokenQuery(of, item), where }, corpus);
  const query = item.split(" ").map((each) => tokenQuery(of, each)).join(" ");
  return rowAddress({ query, where }, { of, ngrams, item }, `The bundle “${item}”`, corpus);
}

/**
 * Adds a screen whose form, table and route are called `name`. Before the form is filled,
 * `offer(form, settings)` may fill its lists. `request(values, form)` gives `{body, heading}`, or
 * nothing if there is nothing to ask. `link(body, row, column)` gives a cell's address, and
 * `draw(box, answer, body, heading)` draws the chart.
 */
export function addStatistics({ name, step, tab, doing, offer, request, link, draw }) {
  const form = byId(`${name}-form`);
  /** The request on show; and a feature of a shipped list, if that is what the query names. */
  let table, asked, feature;

  function setUp() {
    table = new PagedTable(byId(`${name}-table`), {
      doing,
      path: name,
      link: (row, column) => link(asked.body, row, column),
      subtitle: (column) => MEANINGS[column],
      onDrawn(answer) {
        table.above.hidden = !answer.total;
        if (answer.total) draw(table.above, answer, asked.body, asked.heading);
      },
    });
    table.above.className = "statistics-chart";
    followForm(form, name, () => {
      const values = valuesOf(form);
      return { ...values, query_list: values.query === feature.query && feature.query_list };
    });
  }

  async function show({ first, query_list = "", ...settings }) {
    await offer?.(form, settings);
    fill(form, settings);
    for (const control of form.elements) control.disabled = false;
    feature = { query: settings.query, query_list };
    const values = { ...valuesOf(form), query_list: settings.query ? query_list : "" };
    for (const box of form.querySelectorAll("[type=number]")) values[box.name] = Math.trunc(box.value || box.defaultValue);
    asked = request(values, form);
    if (asked) return table.show(asked.body, asked.heading, { first });
    table.clear();
    form.elements.query?.focus();
  }

  addScreen({ name, step, tab, setUp, show });
}
