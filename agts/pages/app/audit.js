// The Audit screen: the user judges one place at a time, and watches the count's interval narrow.

import { showChart, svg } from "./chart.js";
import { fill, followForm, textsInWords, valuesOf } from "./forms.js";
import { address, addScreen, go } from "./frame.js";
import { button, concordanceOf, countActions, Results, tokenQuery } from "./results.js";
import { byId, counted, element } from "./review.js";
import { app, ask, fetchFile, reporting, tell } from "./server.js";

const KEYS = { y: "yes", n: "no", s: "skip", u: "undo", backspace: "undo" };
/** A field with more values than this would leave each group too few verdicts. */
const MOST_GROUPS = 10;

const form = byId("audit-form");
/** The request behind the audit on show, and the latest answer to it. */
let asked, state, results;
let isBusy = false;

const whole = (number) => Math.round(number).toLocaleString("en");
const groupingFields = () => app.state.fields.filter(({ values }) => values.length > 1 && values.length <= MOST_GROUPS);

/** What a query for one tag means, in brackets. */
function glossOf(query) {
  const tag = app.state.tagset.find(({ name }) => [`_${name}`, tokenQuery("tag", name)].includes(query.trim()));
  return tag?.gloss ? ` (${tag.gloss})` : "";
}

function showPlace() {
  const { place, item, drawn, skipped, answeredAhead } = state;
  const progress = place ? [`Place ${whole(item)} of ${whole(drawn)}`, `${place.text}, sentence ${place.sentence}`] : [counted(drawn, "place")];
  progress.push(skipped && `${whole(skipped)} passed over`, answeredAhead && `${counted(answeredAhead, "earlier answer")} will count further on`);
  byId("audit-progress").textContent = progress.filter(Boolean).join(" · ");
  if (place) byId("audit-sentence").replaceChildren(`${place.left} `, element("b", "", place.word), ` ${place.right}`);
  byId("audit-asking").hidden = !place;
  byId("audit-done").hidden = Boolean(place);
  byId("audit-more").hidden = Boolean(place) || !state.hasMore;
  for (const each of byId("audit-buttons").querySelectorAll("[data-answer]")) {
    if (each.dataset.answer === "undo") each.disabled = !state.previous;
    else each.hidden = !place;
  }
}

function tableOf([title, [header, ...rows]]) {
  const row = (cells, name) => element("tr", "", ...cells.map((cell) => element(name, "", cell)));
  const body = element("tbody", "", ...rows.map((cells) => row(cells, "td")));
  return element("table", "", element("caption", "", title), element("thead", "", row(header, "th")), body);
}

/** Draws the interval as a band that runs from the first estimate to the latest. */
function band(width) {
  const { history, tagged, drawn } = state;
  const [left, height, plot] = [56, 190, 165];
  const values = [tagged, ...history.flatMap(([, , low, high]) => [low, high])];
  const [least, most] = [Math.floor(Math.min(...values)), Math.ceil(Math.max(...values))];
  const x = (verdicts) => left + (verdicts / drawn) * (width - left - 4);
  const y = (count) => 6 + (1 - (count - least) / (most - least || 1)) * (plot - 6);
  const points = (column, rows = history) => rows.map((row) => `${x(row[0])},${y(row[column])}`).join(" ");
  const label = (at, text, anchor, fill = "faint") => svg("text", { ...at, "text-anchor": anchor, fill }, text);
  const [judged, estimate, low, high] = history.at(-1);
  const parts = [
    svg("polygon", { points: `${points(3)} ${points(2, history.toReversed())}`, fill: "accent", opacity: 0.2 }),
    svg("line", { x1: left, x2: x(drawn), y1: y(tagged), y2: y(tagged), stroke: "second", "stroke-dasharray": "4 3" }),
    svg("polyline", { points: points(1), fill: "none", stroke: "accent", "stroke-width": 2 }),
    svg("line", { x1: x(judged), x2: x(judged), y1: y(low), y2: y(high), stroke: "accent" }),
    svg("circle", { cx: x(judged), cy: y(estimate), r: 3, fill: "accent" }),
    svg("path", { d: `M${left} 0V${plot}H${x(drawn)}`, fill: "none", stroke: "faint" }),
    ...[least, most].map((count) => label({ x: left - 6, y: y(count) + 4 }, whole(count), "end")),
    label({ x: x(drawn), y: Math.max(y(tagged) - 5, 10) }, "as tagged", "end", "second"),
    label({ x: left, y: height - 6 }, "0", "start"),
    label({ x: x(drawn), y: height - 6 }, counted(drawn, "verdict"), "end"),
  ];
  return { height, parts };
}

function showState(given) {
  state = given;
  showPlace();
  byId("audit-result").hidden = !state.count;
  byId("audit-waiting").hidden = Boolean(state.count);
  byId("audit-waiting").textContent = `As tagged, the count is ${whole(state.tagged)}. It is corrected once you have given ${counted(Math.min(state.firstEstimate, state.drawn), "verdict")}.`;
  if (!state.count) return;
  const caution = state.skipped ? ["You passed over some places. If they were the hard ones, the interval is too narrow."] : [];
  const lines = [...state.comparisons, ...caution, state.outlook].map((line) => element("p", "", line));
  byId("audit-figures").replaceChildren(...state.tables.map(tableOf));
  byId("audit-words").replaceChildren(...lines, element("b", "", "For a methods section"), element("blockquote", "", state.methods));
  showChart(byId("audit-chart"), "The corrected count and its 95% interval", band);
}

/** A key that is pressed before the next place is on show must not judge that place unseen. */
const answer = reporting(async (given) => {
  const place = given === "undo" ? state.previous : given === "clear" ? "" : state.place?.name;
  if (isBusy || typeof place !== "string") return;
  const own = asked;
  isBusy = true;
  try {
    const next = await ask("POST", "audit/answer", { body: { ...own, place, answer: given } });
    if (own !== asked) return;
    tell([]);
    showState(next);
  } finally {
    isBusy = false;
  }
});

function onKey(event) {
  const given = KEYS[event.key.toLowerCase()];
  const isLive = byId("audit-card").offsetParent && !results.content.inert && !document.querySelector("dialog[open]");
  if (!given || !isLive || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
  event.preventDefault();
  if (!event.repeat) answer(given);
}

async function open(more = false) {
  const { query, query_list, where, by } = asked;
  const given = await results.ask({ ...asked, more }, `“${query}” in ${textsInWords(where)}${by && `, by ${by}`}`);
  if (!given) return;
  const name = Object.assign(element("a", "", element("code", "", query)), { href: concordanceOf(asked) });
  byId("audit-question").replaceChildren("If every tag were right, would a hit of ", name, glossOf(query), " begin at the marked word?");
  const others = given.audited.filter(([text, list]) => text !== query.trim() || list !== query_list);
  const link = ([text, list]) => Object.assign(element("a", "", text), { href: address("audit", { query: text, query_list: list }) });
  byId("audit-others").replaceChildren(...(others.length ? ["Other audits in this corpus:", ...others.map(link)] : []));
  showState(given);
  byId("audit-card").focus({ preventScroll: true });
}

async function show({ query = "", query_list = "", ...settings }) {
  if (!query.trim()) return go("search");
  const { by } = form.elements;
  by.replaceChildren(new Option("nothing", ""), ...groupingFields().map(({ name }) => new Option(name, name)));
  by.parentElement.hidden = by.options.length < 2;
  fill(form, settings);
  asked = { query, query_list, ...valuesOf(form) };
  await open();
}

function setUp() {
  results = new Results(byId("audit-box"), { doing: "Drawing places", path: "audit" });
  results.content.append(byId("audit-body"));
  followForm(form, "audit", () => ({ ...asked, ...valuesOf(form) }));
  for (const each of byId("audit-buttons").querySelectorAll("[data-answer]")) each.onclick = () => answer(each.dataset.answer);
  byId("audit-more").onclick = () => open(true);
  byId("audit-sheet").onclick = reporting(() => fetchFile("audit/sheet", asked));
  byId("audit-clear").onclick = () => confirm("Forget all your answers about this query?") && answer("clear");
  document.addEventListener("keydown", onKey);
}

countActions.push((count) => Object.assign(button("Audit", () => go("audit", count)), { title: "Correct this count for the tagger's errors" }));
addScreen({ name: "audit", step: "search", setUp, show });
