// One of Biber's dimensions as a scale: his genres above the line, and the user's groups below it.

import { fitted, svg, textWidth } from "./chart.js";

const [ROW, LABEL_GAP, SLANT_ROOM, AXIS] = [26, 17, 72, 104];

export const signed = (value, places = 1) => `${value.toFixed(places) < 0 ? "−" : "+"}${Math.abs(value).toFixed(places)}`;

/** Moves sorted places apart, as little as may be, until there is a `gap` between each two. */
function spreadOut(places, gap, low, high) {
  const runs = [];
  const start = ({ total, size }) => Math.max(low, Math.min(total / size - ((size - 1) * gap) / 2, high - (size - 1) * gap));
  for (const place of places) {
    let run = { total: place, size: 1 };
    while (runs.length && start(runs.at(-1)) + runs.at(-1).size * gap > start(run)) {
      const { total, size } = runs.pop();
      run = { total: total + run.total, size: size + run.size };
    }
    runs.push(run);
  }
  return runs.flatMap((run) => Array.from({ length: run.size }, (_, at) => start(run) + at * gap));
}

/** Round numbers that take in all the values, no more of them than `most` or so. */
function ticksFor(values, most) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const step = [1, 2, 5, 10, 20, 50, 100, 200].find((each) => (high - low) / each <= most) ?? Math.ceil((high - low) / most);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

/**
 * Gives what `showChart` draws in this width. `landmarks` are `{label, score}`. Each of `rows` has
 * `href` too, and `isOpen` if its features are on show; and `texts`, which are like rows.
 */
export function drawScale(width, { low, high }, landmarks, rows) {
  const values = rows.map(({ score }) => textWidth(signed(score), "bold"));
  const labelWidth = Math.min(Math.max(...rows.map(({ label }) => textWidth(label))), 0.2 * width);
  const left = labelWidth + Math.max(...values) + 24;
  const right = width - Math.min(SLANT_ROOM, 0.04 * width);
  const everything = [...landmarks, ...rows, ...rows.flatMap(({ texts }) => texts)];
  const ticks = ticksFor(everything.map(({ score }) => score), (right - left) / 55);
  const x = (score) => left + ((score - ticks[0]) / (ticks.at(-1) - ticks[0])) * (right - left);
  const bottom = AXIS + 8 + rows.length * ROW;
  const small = { "font-size": 11, fill: "faint" };

  const sorted = landmarks.toSorted((a, b) => a.score - b.score);
  const places = spreadOut(sorted.map(({ score }) => x(score)), LABEL_GAP, 10, width - SLANT_ROOM);
  const genres = sorted.map(({ label, score }, at) =>
    svg(
      "g",
      {},
      svg("title", {}, `${label}: ${signed(score)}`),
      svg("text", { ...small, transform: `translate(${places[at] + 2} ${AXIS - 27}) rotate(-50)` }, label),
      svg("path", { d: `M${places[at]} ${AXIS - 25}L${x(score)} ${AXIS - 7}V${AXIS}`, stroke: "faint", fill: "none" }),
    ),
  );
  const grid = ticks.flatMap((tick) => [
    svg("line", { x1: x(tick), x2: x(tick), y1: AXIS, y2: bottom, stroke: tick ? "rule" : "faint" }),
    svg("text", { ...small, x: x(tick), y: bottom + 13, "text-anchor": "middle" }, tick ? signed(tick, 0) : "0"),
  ]);
  const linked = ({ label, score, href }, attributes, ...parts) =>
    svg("a", { href, ...attributes }, svg("title", {}, `${label}: ${signed(score)}`), ...parts);
  const marks = rows.flatMap((row, at) => {
    const y = AXIS + 6 + (at + 0.5) * ROW;
    // Texts take turns at five heights, so that near ones do not hide each other.
    const dots = row.texts.map((text, turn) => {
      const look = text.isOpen ? { r: 5, fill: "second" } : { r: 3, fill: "accent", "fill-opacity": 0.35 };
      return linked(text, { tabindex: -1 }, svg("circle", { cx: x(text.score), cy: y + (((turn * 2 + 2) % 5) - 2) * 3.5, ...look }));
    });
    const fill = row.isOpen ? "second" : "accent";
    const mean = linked(
      row,
      { class: "score" },
      svg("text", { x: 0, y: y + 4 }, fitted(row.label, labelWidth + 1)),
      svg("text", { x: left - 14, y: y + 4, "text-anchor": "end", "font-weight": "bold", fill }, signed(row.score)),
      svg("path", { d: `M${x(row.score)} ${y - 10}l7 10l-7 10l-7 -10z`, fill, stroke: "paper" }),
    );
    return [...dots, mean];
  });
  const isTight = textWidth(`← ${low} ${high} →`) > right - left;
  const poles = [
    svg("text", { x: isTight ? 0 : left, y: bottom + 30, fill: "faint" }, `← ${low}`),
    svg("text", { x: right, y: bottom + 30 + 16 * isTight, fill: "faint", "text-anchor": "end" }, `${high} →`),
  ];
  const axis = svg("line", { x1: left, x2: right, y1: AXIS, y2: AXIS, stroke: "ink" });
  return { height: bottom + 34 + 16 * isTight, parts: [...grid, ...genres, axis, ...marks, ...poles] };
}
