// The user's wordlist and rules: text with numbered lines, and each mistake shown at its line.

import { byId, element } from "./review.js";
import { ask, reporting } from "./server.js";

const CHECK_AFTER_MS = 600;
const editors = [...document.querySelectorAll(".editor")];
let [timer, latest] = [0, 0];

function numberLines(editor, faults = new Map()) {
  const [text, gutter] = [editor.querySelector("textarea"), editor.querySelector("pre")];
  const numbers = text.value.split("\n").map((_, at) => {
    const number = `${at + 1}\n`;
    return faults.has(at + 1) ? element("mark", faults.get(at + 1), number) : number;
  });
  const lines = document.createDocumentFragment();
  for (const number of numbers) lines.append(number);
  gutter.replaceChildren(lines);
  gutter.scrollTop = text.scrollTop;
}

/** A diagnostic, which selects its place in the text when it is clicked. */
function problemItem(text, { line, column, end_column: end, severity, message, help }) {
  const lines = text.value.split("\n");
  const letters = [...(lines[line - 1] ?? "")];
  const [before, wrong, after] = [[0, column - 1], [column - 1, end - 1], [end - 1]].map((range) =>
    letters.slice(...range).join(""),
  );
  const source = element("code", "", before, element("mark", "", wrong || " "), after);
  const item = element("li", severity, element("b", "", `Line ${line}: `), `${message}; ${help}`, source);
  item.onclick = () => {
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, before.length);
    text.focus();
    text.setSelectionRange(start, start + wrong.length);
  };
  return item;
}

export function showDiagnostics(diagnostics) {
  for (const editor of editors) {
    const own = diagnostics.filter(({ file }) => file === editor.dataset.name).slice(0, 50);
    const text = editor.querySelector("textarea");
    editor.querySelector("ul").replaceChildren(...own.map((each) => problemItem(text, each)));
    numberLines(editor, new Map(own.map(({ line, severity }) => [line, severity])));
  }
}

export const checkEditors = reporting(async () => {
  const { wordlist, rules, tags } = byId("texts-form").elements;
  const body = { wordlist: wordlist.value, rules: rules.value, tags: tags.value };
  const turn = ++latest;
  const isEmpty = !(body.wordlist + body.rules).trim();
  const { diagnostics } = isEmpty ? { diagnostics: [] } : await ask("POST", "check", { body });
  if (turn === latest) showDiagnostics(diagnostics);
});

/** Reads a file as Notepad or Excel may have saved it. */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

for (const editor of editors) {
  const [text, picker] = [editor.querySelector("textarea"), editor.querySelector("input")];
  text.oninput = () => {
    numberLines(editor);
    clearTimeout(timer);
    timer = setTimeout(checkEditors, CHECK_AFTER_MS);
  };
  text.onscroll = () => (editor.querySelector("pre").scrollTop = text.scrollTop);
  editor.querySelector("button").onclick = () => picker.click();
  picker.onchange = async () => {
    await openInEditor(editor, picker.files[0]);
    picker.value = "";
  };
}

/** Puts a file's lines into an editor, after any that it has. */
export async function openInEditor(editor, file) {
  const [text, added] = [editor.querySelector("textarea"), (await textOf(file)).replaceAll("\r\n", "\n")];
  const had = text.value.trim();
  text.value = added.includes(had) ? added : `${text.value.trimEnd()}\n${added}`;
  byId("own").open = true;
  text.dispatchEvent(new Event("input", { bubbles: true }));
}
