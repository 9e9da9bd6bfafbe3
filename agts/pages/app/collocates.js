// Two more ways to look at a query's hits: their collocates, and a plot of where they fall in each text.

import { fitted, showBars, showChart, svg, textWidth } from "./chart.js";
import { CLASS_NAMES } from "./count.js";
import { textsInWords } from "./forms.js";
import { concordanceOf, figure } from "./results.js";
import { element } from "./review.js";
import { addStatistics, chosenText, recordsOf, rowAddress } from "./statistics.js";

const LINE = 18;

function pairsOf(body, row) {
  const { of, left, right, word_class, sketch, punctuation } = body;
  const label = sketch ? `“${body.query}”, ${row.pattern}: “${row[of]}”` : `“${body.query}” with “${row[of]}”`;
  return rowAddress(body, { of, left, right, word_class, sketch, punctuation, item: row[of], pattern: row.pattern }, label);
}

addStatistics({
  name: "collocates",
  step: "search",
  tab: "Collocates",
  doing: "Finding collocates",
  offer(form) {
    const classes = Object.entries(CLASS_NAMES).filter(([code]) => code !== "PUNCT");
    form.elements.word_class.replaceChildren(new Option("any", ""), ...classes.map(([code, name]) => new Option(name, code)));
  },
  request(body, form) {
    const { left, right, of } = form.elements;
    left.disabled = right.disabled = of.disabled = body.sketch;
    if (body.sketch) body.of = of.value = "lemma";
    const kind = body.word_class ? `${chosenText(form, "word_class")} collocates` : "collocates";
    const window = body.sketch ? "by pattern" : `${body.left} left and ${body.right} right`;
    const heading = `The ${kind} of “${body.query}”, ${window}, in ${textsInWords(body.where)}, by ${chosenText(form, "measure")}`;
    return body.query.trim() && { body, heading };
  },
  link: (body, row, column) => (column === body.of || column === "count") && pairsOf(body, row),
  draw(box, { header, top }, body, heading) {
    const rows = recordsOf(header, top);
    const patterns = [...new Set(rows.map(({ pattern }) => pattern))];
    const bar = (row) => ({
      label: row[body.of],
      value: row[body.measure],
      note: row.pattern,
      isSecond: patterns.indexOf(row.pattern) % 2,
      href: pairsOf(body, row),
    });
    showBars(box, heading, rows.map(bar));
  },
});

const hitsIn = (body, text) => concordanceOf({ ...body, where: [...body.where.filter((each) => !each.startsWith("text=")), `text=${text}`] });

/** A strip for each text on the page, with a mark in each stretch that has a hit. */
function drawStrips(box, { header, rows, stretches, size, dispersion }, body) {
  const texts = recordsOf(header, rows);
  const title = `Where “${body.query}” falls in each text, from its start to its end`;
  showChart(box, title, (width) => {
    const left = Math.min(Math.max(...texts.map(({ text }) => textWidth(text))), 0.3 * width) + 8;
    const length = width - left - Math.max(...texts.map(({ count }) => textWidth(figure(count)))) - 8;
    const most = Math.max(1, ...stretches.map((own) => Math.max(0, ...own.map(([, hits]) => hits))));
    const strip = ({ text, count }, at) => {
      const y = at * LINE;
      const mark = ([place, hits]) =>
        svg("rect", { x: left + (place * length) / size, y: y + 2, width: length / size, height: LINE - 4, fill: "accent", opacity: 0.5 + (0.5 * hits) / most });
      return svg(
        "a",
        { href: hitsIn(body, text) },
        svg("text", { x: left - 6, y: y + 13, "text-anchor": "end" }, fitted(text, left - 7)),
        svg("rect", { x: left, y: y + 2, width: length, height: LINE - 4, fill: "paper", stroke: "rule" }),
        ...stretches[at].map(mark),
        svg("text", { x: width, y: y + 13, "text-anchor": "end" }, figure(count)),
      );
    };
    return { height: texts.length * LINE, parts: texts.map(strip) };
  });
  if (typeof dispersion?.juilland_d !== "number") return;
  const { count, range, dp, juilland_d } = dispersion;
  const spread = `Gries’s DP is ${figure(dp)}, where 0 is an even spread; Juilland’s D is ${figure(juilland_d)}, where 1 is.`;
  box.prepend(element("p", "", `Hits: ${figure(count)}. Texts that have any: ${figure(range)}. ${spread}`));
}

addStatistics({
  name: "plot",
  step: "search",
  tab: "Dispersion",
  doing: "Plotting",
  request: (body) => body.query.trim() && { body, heading: `The dispersion of “${body.query}” in ${textsInWords(body.where)}` },
  link: (body, row, column) => (column === "text" || column === "count") && row.tokens && hitsIn(body, row.text),
  draw: drawStrips,
});
