// Ranked lists: of words and bundles, of the forms that a query matches, and of keywords.

import { showBars } from "./chart.js";
import { textsInWords } from "./forms.js";
import { byId, element } from "./review.js";
import { app, ask } from "./server.js";
import { addStatistics, capitalised, chosenText, itemAddress, recordsOf, rowAddress } from "./statistics.js";

const itemsInWords = ({ of, ngrams }) => (ngrams > 1 ? `bundles of ${ngrams} ${of}s` : `${of}s`);

function usesOf(body, item) {
  if (!body.query.trim()) return itemAddress(body, item, body.where);
  return rowAddress(body, { of: body.of, item }, `“${body.query}” as “${item}”`);
}

addStatistics({
  name: "lists",
  step: "count",
  tab: "Bundles",
  doing: "Listing",
  request(body, form) {
    const hasQuery = (form.elements.ngrams.disabled = Boolean(body.query.trim()));
    if (hasQuery) body.ngrams = 1;
    const what = hasQuery ? `What “${body.query}” matches, as ${body.of}s,` : `The commonest ${itemsInWords(body)}`;
    return { body, heading: `${what} in ${textsInWords(body.where)}` };
  },
  link: (body, row, column) => (column === body.of || column === "count") && usesOf(body, row[body.of]),
  draw(box, { top }, body, heading) {
    showBars(box, heading, top.map(([label, value]) => ({ label, value, href: usesOf(body, label) })));
  },
});

const CORPUS = "corpus:";
const VALUE = "value:";

/** Fills the lists of the two sides. The first is `FIELD=VALUE`, or empty for the whole corpus. */
async function offerSides(form, settings) {
  const { side, other } = form.elements;
  const corpora = (await ask("GET", "corpora")).corpora.map(({ name }) => name).filter((name) => name !== app.corpus);
  const fields = app.state.fields.map(({ name, values }) => ({ name, values: values.filter(Boolean) })).filter(({ values }) => values.length > 1);
  const group = (label, options) => Object.assign(element("optgroup", "", ...options), { label });
  const groups = fields.map(({ name, values }) => group(name, values.map((value) => new Option(`${name}: ${value}`, JSON.stringify([name, value])))));
  side.replaceChildren(...groups, ...(corpora.length ? [new Option("all the texts", "[]")] : []));
  side.value = settings.side;
  if (side.selectedIndex < 0) side.selectedIndex = 0;
  settings.side = side.value;
  const [field, first] = JSON.parse(side.value || "[]");
  const values = fields.find(({ name }) => name === field)?.values.filter((value) => value !== first) ?? [];
  other.replaceChildren(
    ...(values.length > 1 ? [new Option("the rest", "")] : []),
    ...values.map((value) => new Option(`${field}: ${value}`, VALUE + value)),
    ...(corpora.length ? [group("another corpus", corpora.map((name) => new Option(`the corpus ${name}`, CORPUS + name)))] : []),
  );
  form.hidden = !side.options.length;
  byId("keywords-none").hidden = !form.hidden;
}

/** The address of an item's uses on the first side, or on the second. */
function usesOnSide(body, item, isSecond) {
  const { by, group, against, reference, where } = body;
  if (reference) return isSecond ? itemAddress(body, item, [], reference) : itemAddress(body, item, where);
  const second = against ? [`${by}=${against}`] : [`${by}!=${group}`, `${by}!=`];
  return itemAddress(body, item, isSecond ? second : [`${by}=${group}`]);
}

const firstSide = ({ reference, group }) => (reference ? "study" : group);

addStatistics({
  name: "keywords",
  step: "count",
  tab: "Keywords",
  doing: "Comparing",
  offer: offerSides,
  request({ side, other = "", ...body }, form) {
    if (!side) return;
    const [by, group] = JSON.parse(side);
    if (other.startsWith(CORPUS)) Object.assign(body, { reference: other.slice(CORPUS.length), where: by ? [`${by}=${group}`] : [] });
    else Object.assign(body, { by, group, against: other.slice(VALUE.length) });
    const sides = `${chosenText(form, "side")} against ${chosenText(form, "other")}`;
    return { body, heading: `${capitalised(itemsInWords(body))} that are key in ${sides}, by the log-likelihood of ${chosenText(form, "rank")}` };
  },
  link(body, row, column) {
    const item = row[body.of];
    if (column === "one_text" && !body.reference) return itemAddress(body, item, [`text=${row.one_text}`]);
    const side = column === body.of ? row.more_in : column.match(/^count_(.*)/s)?.[1];
    return side !== undefined && usesOnSide(body, item, Boolean(side) && side !== firstSide(body));
  },
  draw(box, { header, top }, body, heading) {
    const bar = ({ [body.of]: label, more_in, log_likelihood, one_text }) => {
      const isSecond = Boolean(more_in) && more_in !== firstSide(body);
      const note = (more_in ? `more in ${more_in}` : "") + (one_text ? ", from one text" : "");
      return { label, value: log_likelihood, note, isSecond, href: usesOnSide(body, label, isSecond) };
    };
    showBars(box, heading, recordsOf(header, top).map(bar));
  },
});
