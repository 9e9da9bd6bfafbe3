// The list of decisions that have lost their place. Each can be placed by hand, or discarded.

import { address, showAddress } from "./frame.js";
import { button } from "./results.js";
import { byId, element } from "./review.js";
import { app, ask } from "./server.js";

const MOST_LISTED = 200;

/** What was decided, in its context as it then was. */
export function setAsideInWords({ kind, word, tag, before, after }) {
  const what = { tag: `tagged ${tag}`, word: "as one word", break: "begins a sentence", "no break": "begins no sentence" };
  return [`… ${before} `, element("b", "", word), ` ${after} … `, element("b", "", what[kind])];
}

function itemOf(decision) {
  const { text, start, key, reason } = decision;
  const href = address("read", { text, at: start, placing: key });
  const discard = async () => {
    if (!confirm(`Discard your decision about “${decision.word}”?`)) return;
    await ask("POST", "steps", { body: { withdrawn: [key] } });
    await showAddress();
  };
  const actions = element("span", "", Object.assign(element("a", "", "Place"), { href }), button("Discard", discard, "link"));
  return element("li", "", element("span", "", ...setAsideInWords(decision), element("small", "", `${text}: ${reason}`)), actions);
}

export async function showSetAside() {
  const { decisions } = app.state.setAside ? await ask("GET", "set-aside") : { decisions: [] };
  byId("set-aside").hidden = !decisions.length;
  byId("set-aside").querySelector("h2").textContent = `Decisions set aside: ${decisions.length.toLocaleString("en")}`;
  byId("set-aside").querySelector("ul").replaceChildren(...decisions.slice(0, MOST_LISTED).map(itemOf));
}
