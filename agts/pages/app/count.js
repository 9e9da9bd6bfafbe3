// The fourth step: a table of counts, and a chart of it.

import { chartsOf, drawChart, figure, isList, meaningOf } from "./chart.js";
import { answered, fill, offerDownloads, offerSubsets, remember, remembered, valuesOf } from "./forms.js";
import { byId, counted, element } from "./review.js";
import { app, askAtLength, reporting } from "./server.js";

const form = byId("count-form");
/** The form's values behind the table on show. */
let asked = null;

function showTable({ header, rows, total }) {
  const kindOf = (at) => (rows.some((row) => typeof row[at] === "number") ? "number" : "");
  const kinds = header.map((_, at) => kindOf(at));
  const heading = (name, at) => element("th", kinds[at], name, element("small", "", meaningOf(name, asked)));
  const cell = (value, at) => element("td", kinds[at], typeof value === "number" ? figure(value) : (value ?? ""));
  byId("table").replaceChildren(
    element("thead", "", element("tr", "", ...header.map(heading))),
    element("tbody", "", ...rows.map((row) => element("tr", "", ...row.map(cell)))),
  );
  const all = counted(total, "row");
  byId("row-count").textContent = total > rows.length ? `The first ${rows.length} of ${all}` : all;
}

function showCharts(table) {
  const [charts, list] = [chartsOf(table, asked), byId("charted")];
  const chosen = list.value;
  list.replaceChildren(...charts.map(({ name }) => new Option(name, name, false, name === chosen)));
  list.onchange = () => drawChart(byId("chart"), charts[list.selectedIndex]?.bars() ?? []);
  list.onchange();
}

/** Shows only the controls that bear on what is being counted. */
function fitForm() {
  const { of, by, compares } = form.elements;
  by.options[0].disabled = by.options[0].hidden = !isList(of.value);
  if (!isList(of.value) && !by.value) by.value = "text";
  const field = app.state.corpus.fields.find(({ name }) => name === by.value);
  byId("own-queries").hidden = of.value !== "query";
  byId("compare").hidden = field?.values.length !== 2;
  compares.checked &&= !byId("compare").hidden;
}

async function count() {
  fitForm();
  remember(form);
  const values = valuesOf(form);
  // The usual table is by text already, and has the texts' fields too.
  if (values.by === "text" && !isList(values.of) && !values.compares) values.by = "";
  if (values.of === "query" && !values.queries.trim()) {
    byId("count-results").hidden = byId("count-problem").hidden = true;
    return form.elements.queries.focus();
  }
  const request = askAtLength("Counting", "count", values);
  const table = await answered(request, byId("count-problem"), byId("count-results"));
  if (!table) return;
  asked = values;
  showTable(table);
  showCharts(table);
}

/** Counts again on each visit, since the text may have been corrected. */
export async function showCount(wanted) {
  const options = app.state.corpus.fields.map(({ name }) => new Option(name, name));
  form.elements.by.replaceChildren(new Option("nothing: one list", ""), ...options);
  offerSubsets(form.elements.where);
  fill(form, { ...remembered(form), ...wanted });
  await count();
}

export function setUpCount() {
  form.onsubmit = reporting((event) => {
    event.preventDefault();
    return count();
  });
  form.onchange = ({ target }) => {
    const { of, by, compares } = form.elements;
    // A list for each text is seldom what is wanted first.
    if (target === of && isList(of.value) && by.value === "text" && !compares.checked) by.value = "";
    if (target.matches("select, input")) reporting(count)();
  };
  offerDownloads(byId("count-downloads"), "count", () => asked);
}
