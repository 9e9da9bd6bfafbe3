// What the steps' forms share.

import { element } from "./review.js";
import { app, fetchFile, Refusal, reporting, sentence } from "./server.js";

const TABLE_FORMATS = { xlsx: "Excel", csv: "CSV", tsv: "TSV", jsonl: "JSON" };

/** A form's values by name, with a checkbox as true or false. */
export function valuesOf(form) {
  const values = Object.fromEntries(new FormData(form));
  for (const box of form.querySelectorAll("[type=checkbox]")) values[box.name] = box.checked;
  return values;
}

/** A list that no longer has the value falls back on its first choice. */
export function fill(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const control = form.elements[name];
    if (!control) continue;
    control[control.type === "checkbox" ? "checked" : "value"] = value;
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  }
}

/** Keeps a form's values over a reload of this tab. */
export function remember(form) {
  try {
    sessionStorage.setItem(`${app.key} ${form.id}`, JSON.stringify(valuesOf(form)));
  } catch {
    sessionStorage.removeItem(`${app.key} ${form.id}`);
  }
}

export const remembered = (form) => JSON.parse(sessionStorage.getItem(`${app.key} ${form.id}`));

export function group(label, options) {
  return Object.assign(element("optgroup", "", ...options), { label });
}

/** Fills a list with each value of each field, for keeping to some of the texts. */
export function offerSubsets(select) {
  const fields = app.state.corpus.fields.filter(({ values }) => values.length > 1);
  const groups = fields.map(({ name, values }) =>
    group(name, values.map((value) => new Option(`${name}: ${value}`, `${name}=${value}`))),
  );
  select.replaceChildren(new Option("all the texts", ""), ...groups);
  select.parentElement.hidden = !groups.length;
}

/** Adds a button for each format. `asked()` gives the form's values behind what is on show. */
export function offerDownloads(box, path, asked) {
  for (const [format, label] of Object.entries(TABLE_FORMATS)) {
    const button = box.appendChild(element("button", "", label));
    button.onclick = reporting(() => fetchFile(path, asked(), { format }));
  }
}

/** Gives the answer to a search or a count; or else shows what is wrong in `problem`. */
export async function answered(request, problem, results) {
  try {
    const answer = await request;
    problem.replaceChildren(...answer.messages.map((message) => element("p", "", message)));
    [problem.hidden, results.hidden] = [!answer.messages.length, false];
    return answer;
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 400)) throw error;
    problem.replaceChildren(element("p", "", sentence(error.message)));
    if (error.place) {
      const [before, wrong, after] = error.place;
      problem.append(element("code", "", before, element("mark", "", wrong || " "), after));
    }
    [problem.hidden, results.hidden] = [false, true];
  }
}
