// What the screens' forms share. A form's values live in the address, so results always match them.

import { go } from "./frame.js";
import { element } from "./review.js";
import { app } from "./server.js";

/** A form's values by name: a checkbox as true or false, and `where` as a list of conditions. */
export function valuesOf(form) {
  const values = Object.fromEntries(new FormData(form));
  for (const box of form.querySelectorAll("[type=checkbox][name]")) values[box.name] = box.checked;
  if (form.elements.where) values.where = values.where ? JSON.parse(values.where) : [];
  return values;
}

/** Gives a form these values, and its usual ones for the rest. It fills a list called `where` too. */
export function fill(form, { where = [], ...values }) {
  form.reset();
  if (form.elements.where) offerSubsets(form.elements.where, where);
  for (const [name, value] of Object.entries(values)) {
    const control = form.elements[name];
    if (!control) continue;
    if (control.type === "checkbox") control.checked = Boolean(value);
    else control.value = value;
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  }
}

/** Shows a screen anew when its form is sent, or a list, tick or number in it changes. */
export function followForm(form, screen, settings = () => valuesOf(form)) {
  form.onsubmit = (event) => {
    event.preventDefault();
    go(screen, settings());
  };
  form.onchange = ({ target }) => target.matches("select, [type=checkbox], [type=number]") && go(screen, settings(target));
}

/** Fills a list with the fields that can group the texts, after an option for none if it is named. */
export function offerFields(select, none) {
  const options = app.state.fields.map(({ name }) => new Option(name, name));
  select.replaceChildren(...(none ? [new Option(none, "")] : []), ...options);
}

const conditionInWords = (condition) => condition.replace(/=$/, "=(none)").replace(/!?=/, (sign) => (sign === "=" ? ": " : ": not "));

/** Names the texts that some conditions choose, for a heading. */
export function textsInWords(where) {
  return where.length ? where.map(conditionInWords).join(", ") : "all the texts";
}

/** Fills a list with each value of each field, and with the conditions in force if they are others. */
function offerSubsets(select, where) {
  const option = (conditions) => new Option(textsInWords(conditions), conditions.length ? JSON.stringify(conditions) : "");
  const groups = app.state.fields
    .filter(({ values }) => values.length > 1)
    .map(({ name, values }) => {
      const options = values.map((value) => option([`${name}=${value}`]));
      return Object.assign(element("optgroup", "", ...options), { label: name });
    });
  select.replaceChildren(option([]), ...groups);
  const chosen = option(where);
  if (![...select.options].some(({ value }) => value === chosen.value)) select.firstChild.after(chosen);
  select.value = chosen.value;
  select.parentElement.hidden = select.options.length < 2;
}
