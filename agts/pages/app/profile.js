// The screen that draws each text as a point: by a measure of its profile, or by its rate of a query.

import { fitted, showChart, svg, textWidth } from "./chart.js";
import { offerFields, textsInWords } from "./forms.js";
import { address } from "./frame.js";
import { concordanceOf, figure } from "./results.js";
import { addStatistics, capitalised, chosenText, recordsOf } from "./statistics.js";

const AXIS = 22;
const GOLDEN = 0.618;

/** The address of the hits that a condition chooses; or with no query, of a text to read. */
function behind(body, field, value) {
  const where = [...body.where.filter((each) => !each.startsWith(`${field}=`)), `${field}=${value}`];
  if (body.query.trim()) return concordanceOf({ ...body, where });
  return field === "text" ? address("read", { text: value }) : address("profile", { measure: body.measure, where });
}

/** Round numbers that span some values. */
function ticksOf(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || Math.abs(most) || 1) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.max(Math.ceil(most / step) - first, 1) + 1 }, (_, at) => (first + at) * step);
}

/** A band for each group: its texts, and their mean with a standard deviation to each side. */
function drawPoints(box, { header, top, total, points }, body, heading) {
  const name = body.query.trim() ? "rate" : body.measure;
  const texts = recordsOf(points.header, points.rows)
    .map((text, at) => ({ id: text.text, group: body.by ? points.rows[at][1] : "", value: text[name] }))
    .filter(({ value }) => value !== null);
  if (!texts.length) return box.replaceChildren("The texts are too short for this measure.");
  const groups = recordsOf(header, top).map((row, at) => ({ group: top[at][0], mean: row[`${name}_mean`], sd: row[`${name}_sd`] }));
  if (!body.by) groups.push({ group: "", mean: null });
  const ticks = ticksOf(texts.map(({ value }) => value));
  const remarks = [
    points.step > 1 ? `A point for one text in ${points.step}` : "Each point is a text",
    body.by && "the bar is the mean ± 1 SD",
    body.by && total > groups.length && `the first ${groups.length} groups`,
  ];
  showChart(box, `${heading}. ${remarks.filter(Boolean).join("; ")}`, (width) => {
    const labelOf = ({ group }) => (body.by ? group || "(none)" : "");
    const left = Math.min(Math.max(...groups.map((each) => textWidth(labelOf(each)))), 0.3 * width) + 20;
    const share = (value) => Math.min(Math.max((value - ticks[0]) / (ticks.at(-1) - ticks[0]), 0), 1);
    const x = (value) => left + share(value) * (width - left - 20);
    const size = groups.length > 6 ? 32 : 64;
    const height = groups.length * size;
    const rules = ticks.flatMap((tick) => [
      svg("line", { x1: x(tick), x2: x(tick), y1: 0, y2: height, stroke: "rule" }),
      svg("text", { x: x(tick), y: height + 16, "text-anchor": "middle", fill: "faint" }, figure(tick)),
    ]);
    const band = ({ group, mean, sd }, at) => {
      const y = (at + 0.5) * size;
      // The points are spread over the band, so that equal ones do not hide each other.
      const point = ({ id, value }, place) => {
        const dot = { cx: x(value), cy: y + (((0.5 + place * GOLDEN) % 1) - 0.5) * (size * 0.6), r: 3.5, fill: "accent", opacity: 0.6 };
        return svg("a", { href: behind(body, "text", id) }, svg("circle", dot, svg("title", {}, `${id}: ${figure(value)}`)));
      };
      const line = { stroke: "second", "stroke-width": 2, "pointer-events": "none" };
      const summary = () => [
        svg("line", { x1: x(mean - sd), x2: x(mean + sd), y1: y, y2: y, ...line }),
        svg("line", { x1: x(mean), x2: x(mean), y1: y - size / 3, y2: y + size / 3, ...line }),
      ];
      const label = svg("text", { x: left - 14, y: y + 4, "text-anchor": "end" }, fitted(labelOf({ group }), left - 19));
      return svg("g", {}, label, ...texts.filter((text) => text.group === group).map(point), ...(mean === null ? [] : summary()));
    };
    return { height: height + AXIS, parts: [...rules, ...groups.map(band)] };
  });
}

addStatistics({
  name: "profile",
  step: "count",
  tab: "Text measures",
  doing: "Measuring",
  offer: (form) => offerFields(form.elements.by, "nothing: one group"),
  request(body, form) {
    const hasQuery = (form.elements.measure.disabled = Boolean(body.query.trim()));
    if (body.by === "text") body.by = "";
    const what = hasQuery ? `“${body.query}” per 1,000 tokens` : capitalised(chosenText(form, "measure"));
    return { body, heading: `${what}${body.by && ` by ${body.by}`}, in ${textsInWords(body.where)}` };
  },
  link(body, row, column) {
    const label = body.by ? Object.keys(row).find((name) => name.replace(/^meta_/, "") === body.by) : "text";
    return (column === label || column === "rate") && (row.words || row.tokens) && behind(body, body.by || "text", row[label]);
  },
  draw: drawPoints,
});
