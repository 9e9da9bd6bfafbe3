// The first step: what to tag, and how.

import { checkEditors, showDiagnostics } from "./editors.js";
import { filesAdded, showFiles } from "./files.js";
import { fill, remember, remembered, valuesOf } from "./forms.js";
import { browserStorage, byId, counted, element } from "./review.js";
import { app, ask, askAtLength, reporting } from "./server.js";

const WORKSPACES = "agts-app-workspaces";
const form = byId("texts-form");

function showExamples() {
  const { noun } = app.choices.tags[form.elements.tags.value];
  form.elements.wordlist.placeholder = `lathe ${noun}`;
  form.elements.rules.placeholder = `(the) + ? (finish) -> ${noun}`;
}

export function summaryOf({ texts, tokens }) {
  return `${counted(texts, "text")}, ${counted(tokens, "token")}`;
}

/** Lists this browser's other workspaces, so that closing a tab loses nothing. */
async function showEarlierWork() {
  const keys = browserStorage.read(WORKSPACES) ?? [];
  const states = await Promise.all(keys.map((key) => ask("GET", key)));
  const gone = keys.filter((_, at) => !states[at].corpus);
  const known = browserStorage.read(WORKSPACES) ?? [];
  browserStorage.write(WORKSPACES, known.filter((key) => !gone.includes(key)));
  const items = keys.flatMap((key, at) => {
    const { corpus, isDownloaded } = states[at];
    if (!corpus || key === app.key) return [];
    const link = Object.assign(element("a", "", corpus.sections[0]), { href: `#${key}/read` });
    const remove = Object.assign(element("button", "link", "Remove"), { type: "button" });
    remove.onclick = reporting(async () => {
      if (!isDownloaded && !confirm("Its corrections have not been downloaded. Remove it?")) return;
      await ask("DELETE", key);
      await showEarlierWork();
    });
    return element("li", "", link, element("small", "", summaryOf(corpus)), remove);
  });
  byId("earlier").querySelector("ul").replaceChildren(...items);
  byId("earlier").hidden = !items.length;
}

export async function showTexts() {
  showFiles();
  await showEarlierWork();
}

async function tag() {
  await filesAdded();
  try {
    app.state = await askAtLength("Tagging", "tag", valuesOf(form));
  } catch (error) {
    if (error.diagnostics) {
      byId("own").open = true;
      showDiagnostics(error.diagnostics);
    }
    if (/--(text-column|id-column|encoding|input-format)/.test(error.message)) byId("reading").open = true;
    throw error;
  }
  const others = (browserStorage.read(WORKSPACES) ?? []).filter((key) => key !== app.key);
  browserStorage.write(WORKSPACES, [app.key, ...others]);
}

export function setUpTexts(onTagged) {
  for (const [name, { label, purpose }] of Object.entries(app.choices.tags)) {
    const radio = Object.assign(element("input"), { type: "radio", name: "tags", value: name });
    const words = [element("b", "", label), element("span", "", purpose)];
    byId("tag-choices").append(element("label", "option", radio, ...words));
  }
  const formats = app.choices.inputFormats.map((name) => new Option(name === "auto" ? "detected" : name, name));
  form.elements.input_format.append(...formats);
  showFiles();
  fill(form, remembered(form) ?? app.state.settings);
  byId("own").open = Boolean(form.elements.wordlist.value || form.elements.rules.value);
  showExamples();
  checkEditors();

  form.oninput = ({ target }) => {
    remember(form);
    if (target.name !== "tags") return;
    showExamples();
    checkEditors();
  };
  form.onsubmit = reporting(async (event) => {
    event.preventDefault();
    await tag();
    await onTagged();
  });
  byId("example").onclick = async () => {
    const example = await (await fetch("/example.txt")).text();
    const { text } = form.elements;
    text.value = text.value.trim() ? `${text.value}\n\n${example}` : example;
    remember(form);
  };
}
