// The Register screen: Biber's six scales. A score opens its features, and a feature its hits.

import { showChart, svg } from "./chart.js";
import { fill, followForm, offerFields, textsInWords, valuesOf } from "./forms.js";
import { address, addScreen } from "./frame.js";
import { drawScale, signed } from "./register-scales.js";
import { actionsFor, concordanceOf, figure, PagedTable } from "./results.js";
import { byId, counted, download, element } from "./review.js";
import { app } from "./server.js";

const KEY = "Above each line are the written genres of Biber (1988). Below it, a diamond is a group's mean and a dot is a text.";
const METHOD = `A score is the sum of its features' points: how many of Biber's standard deviations each lies from his mean,
  with the sign reversed if the feature marks the low end. Rates are for 1,000 words, but for the type-token ratio
  (a percentage of the first 400 words) and word length (in letters).`;
const CAUTION = "On texts like Biber's own, agts scores about 2.5 higher than he did on dimension 3, and about 1 higher on dimension 5.";
const PAGE_STYLE = `body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 Arial, sans-serif; color: #22252a; }
  section > svg { display: block; max-width: 100%; height: auto; margin-top: 2rem; } summary { cursor: pointer; color: #1f5bb5; }
  .scrolls { overflow: auto; margin-block: 0.5rem 1rem; } table { border-collapse: collapse; font-size: 13px; }
  th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #dcd9d1; text-align: left; } .number { text-align: right; }`;
const BAR = 120;

const form = byId("register-form");
const scales = Object.assign(element("div"), { id: "register-scales" });
/** The request behind what is on show, the score that is open in it, and its answer. */
let asked, opened, answer, table;

const groupName = (group) => (asked.by ? group || "(none)" : "all");
const scoreAddress = (dimension, { group, text }) => address("register", { ...asked, dimension, group, text });
const anchor = (label, href) => Object.assign(element("a", "", label), { href });

/** `columns` are headings. Those at the places in `numbers` are set to the right. */
function grid(columns, numbers, rows) {
  const line = (name, cells) => element("tr", "", ...cells.map((cell, at) => element(name, numbers.includes(at) ? "number" : "", ...[cell].flat())));
  const body = element("tbody", "", ...rows.map((cells) => line("td", cells)));
  return element("div", "scrolls", element("table", "", element("thead", "", line("th", columns)), body));
}

function pointsBar(points, longest) {
  const length = (Math.abs(points) / longest) * (BAR / 2);
  const bar = svg("rect", { x: BAR / 2 - (points < 0 ? length : 0), y: 1, width: length, height: 12, fill: points < 0 ? "second" : "accent" });
  return svg("svg", { width: BAR, height: 14, "aria-hidden": true }, bar, svg("line", { x1: BAR / 2, x2: BAR / 2, y2: 14, stroke: "faint" }));
}

/** The features of one dimension. Given `where`, each leads to its hits in those texts. */
function featureGrid(features, at, where) {
  const own = features.filter(({ dimension }) => dimension === at + 1);
  const longest = Math.max(1, ...own.map(({ points }) => Math.abs(points)));
  const rows = own.map(({ name, label, rate, mean, points, hasHits }) => {
    const count = where && hasHits && { query: name, query_list: "biber", where };
    const figures = [rate.toFixed(1), mean.toFixed(1), signed(points, 2), pointsBar(points, longest)];
    return [count ? anchor(label, concordanceOf(count)) : label, ...figures, count ? actionsFor(count) : ""];
  });
  return grid(["Feature", "Rate", "Biber's mean", "Points", "", ""], [1, 2, 3], rows);
}

function featurePanel(at) {
  const { group = "", text } = opened;
  const own = [asked.by && `${asked.by}=${group}`, text && `text=${text}`].filter(Boolean);
  const others = asked.where.filter((each) => !own.some((one) => one.split("=")[0] === each.split("=")[0]));
  const { scores, genre, features } = answer.opened;
  const title = `What gives ${text ?? (asked.by ? groupName(group) : textsInWords(others))} its ${signed(scores[at], 2)}`;
  const heading = element("h2", "", title, anchor("Close", address("register", asked)));
  const hints = [METHOD, `Over all six scales, the nearest genre is ${genre}.`].map((hint) => element("p", "hint", hint));
  const panel = element("div", "register-features", heading, featureGrid(features, at, [...others, ...own]), ...hints);
  return Object.assign(panel, { id: "register-features", tabIndex: -1 });
}

function cautions() {
  const { groups, texts, scored } = answer;
  if (groups.length === scored.groups && texts.length === scored.texts) return CAUTION;
  return `${CAUTION} Only ${groups.length} of ${counted(scored.groups, "group")} and ${figure(texts.length)} of ${counted(scored.texts, "text")} are shown.`;
}

function drawScales() {
  const { dimensions, genres, groups, texts } = answer;
  scales.replaceChildren();
  if (!groups.length) return;
  scales.append(element("p", "hint", `${KEY} Choose one to see what made its score.`), element("p", "hint", cautions()));
  dimensions.forEach((dimension, at) => {
    const isOpen = opened.dimension === dimension.column && answer.opened;
    const mark = (each, label) => ({
      label,
      score: each.scores[at],
      href: scoreAddress(dimension.column, each),
      isOpen: isOpen && each.group === (opened.group ?? "") && each.text === opened.text,
    });
    const rows = groups.map((each) => ({
      ...mark(each, groupName(each.group)),
      texts: texts.filter(({ group }) => group === each.group).map((text) => mark(text, text.text)),
    }));
    const landmarks = Object.entries(genres).map(([label, scores]) => ({ label, score: scores[at] }));
    const box = scales.appendChild(element("div"));
    showChart(box, `Dimension ${at + 1}: ${dimension.high} against ${dimension.low}`, (width) => drawScale(width, dimension, landmarks, rows));
    if (isOpen) scales.append(featurePanel(at));
  });
}

/** Downloads the scales, each group's features and the scores as one page that needs nothing else. */
function savePage() {
  const { dimensions, groups, texts, notes } = answer;
  const pictures = scales.querySelectorAll(".chart > svg");
  const sections = dimensions.map((_, at) => {
    const picture = pictures[at].cloneNode(true);
    for (const link of picture.querySelectorAll("a")) link.replaceWith(svg("g", {}, ...link.children));
    const details = groups.map(({ group, scores, features }) =>
      element("details", "", element("summary", "", `The features of ${groupName(group)}: ${signed(scores[at], 2)}`), featureGrid(features, at)),
    );
    return element("section", "", picture, ...details);
  });
  const scoreGrid = (heading, rows, label) => [
    element("h2", "", heading),
    grid(
      ["", ...dimensions.map(({ column }) => column), "Nearest genre", "Distance"],
      [1, 2, 3, 4, 5, 6, 8],
      rows.map((each) => [label(each), ...each.scores.map((score) => signed(score, 2)), each.genre, each.distance.toFixed(2)]),
    ),
  ];
  const title = `${app.state.name}: ${table.heading.textContent}`;
  const told = [KEY, METHOD, cautions(), `Made by agts. Tags: ${app.state.tagsLabel}.`];
  const body = element(
    "body",
    "",
    element("h1", "", title),
    ...[...told, ...notes.map(({ text }) => `Note: ${text}.`)].map((text) => element("p", "", text)),
    ...scoreGrid("Groups", groups, ({ group }) => groupName(group)),
    ...sections,
    ...scoreGrid("Texts", texts, ({ group, text }) => (asked.by ? `${text} (${groupName(group)})` : text)),
  );
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width">${element("title", "", title).outerHTML}`;
  const page = `<!DOCTYPE html>\n<html lang="en"><head>${head}<style>${PAGE_STYLE}</style></head>${body.outerHTML}</html>\n`;
  download(new Blob([page], { type: "text/html" }), "register.html");
}

async function show(settings) {
  offerFields(form.elements.by, "nothing");
  form.elements.by.querySelector("[value=text]")?.remove();
  fill(form, settings);
  const { dimension, group, text, first } = settings;
  [asked, opened] = [valuesOf(form), { dimension, group, text }];
  byId("register-save").disabled = true;
  const heading = `Biber's dimensions${asked.by && ` by ${asked.by}`}, in ${textsInWords(asked.where)}`;
  if (!(await table.show(asked, heading, { group, text, first }))) return;
  byId("register-save").disabled = !answer.groups.length;
  byId("register-features")?.focus({ preventScroll: true });
  byId("register-features")?.previousSibling.scrollIntoView();
}

function setUp() {
  const link = (row, column) => {
    const key = row[answer.header[0]] ?? "";
    return /^d\d$/.test(column) && scoreAddress(column, asked.by ? { group: key } : { text: key });
  };
  const subtitle = (column) => answer.dimensions.find((each) => each.column === column)?.high;
  const onAnswer = (given) => {
    answer = given;
    drawScales();
  };
  table = new PagedTable(byId("register-results"), { doing: "Scoring", path: "register", onAnswer, link, subtitle });
  table.above.append(scales);
  followForm(form, "register");
  byId("register-save").onclick = savePage;
}

addScreen({ name: "register", step: "count", tab: "Register", setUp, show });
