// The list of the user's corpora, on the first screen.

import { bytesInWords } from "./files.js";
import { address, sizeOf } from "./frame.js";
import { button } from "./results.js";
import { byId, element } from "./review.js";
import { forgetCorpus, renameUnsaved } from "./saving.js";
import { app, ask, fetchFile } from "./server.js";

async function rename(corpus) {
  const wanted = prompt("A new name for this corpus:", corpus);
  if (wanted === null || wanted === corpus) return;
  const { name } = await ask("POST", "rename", { body: { name: wanted }, query: { corpus } });
  renameUnsaved(corpus, name);
  await showCorpora();
}

async function remove(corpus) {
  if (!confirm(`Delete “${corpus}”, with its texts and all your corrections? This cannot be undone.`)) return;
  await ask("DELETE", "corpora", { query: { corpus } });
  forgetCorpus(corpus);
  await showCorpora();
}

function itemOf(entry) {
  const { name, tags, bytes, changed, elsewhere, problem } = entry;
  const date = new Date(changed * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const facts = [problem ?? `${sizeOf(entry)} · ${tags}`, bytesInWords(bytes), date, elsewhere].filter(Boolean);
  const link = Object.assign(element("a", "", name), { href: address("read", {}, name) });
  const actions = [
    button("Download", () => fetchFile("download", { format: "corpus" }, { corpus: name }), "link"),
    ...(elsewhere ? [] : [button("Rename", () => rename(name), "link"), button("Delete", () => remove(name), "link")]),
  ];
  return element("li", "", element("span", "", link, element("small", "", facts.join(" · "))), element("span", "", ...actions));
}

export async function showCorpora() {
  const { corpora } = await ask("GET", "corpora");
  byId("corpora").querySelector("ul").replaceChildren(...corpora.map(itemOf));
  byId("corpora-home").textContent = `They are kept in ${app.choices.home}`;
  byId("corpora").hidden = Boolean(app.corpus) || !corpora.length;
  byId("form-title").hidden = !app.corpus && !corpora.length;
}
