// Adding files, by dropping or choosing them, and the list of those that have been added.

import { byId, counted, element } from "./review.js";
import { app, ask, Refusal, reporting, tell, watched } from "./server.js";

/** What a folder holds beside its texts, as in jobs/inputs.py. */
const NOT_A_TEXT = /(^|\/)(\.|~\$|(Thumbs\.db|desktop\.ini|__MACOSX)(\/|$))/;
const TABLE = /\.(xlsx?|ods|csv|tsv|jsonl)$/i;

function sizeOf(bytes) {
  return bytes < 1 << 20 ? `${Math.ceil(bytes / 1024)} KB` : `${+(bytes / (1 << 20)).toFixed(1)} MB`;
}

export function showFiles() {
  const { files, corpus } = app.state;
  const items = files.map(({ name, size }) => {
    const remove = Object.assign(element("button", "link", "Remove"), { type: "button" });
    remove.ariaLabel = `Remove ${name}`;
    remove.onclick = reporting(() => removeFiles([name]));
    const failure = corpus?.failures.find((each) => each.startsWith(`${name}:`));
    const item = element("li", "", element("span", "", name), element("small", "", sizeOf(size)), remove);
    if (failure) item.append(element("p", "problem", failure));
    return item;
  });
  byId("files").replaceChildren(...items);
  byId("file-count").textContent = counted(files.length, "file");
  byId("file-box").hidden = !files.length;

  const { metadata } = byId("texts-form").elements;
  const chosen = metadata.value;
  const tables = files.filter(({ name }) => TABLE.test(name));
  const options = tables.map(({ name }) => new Option(name, name, false, name === chosen));
  metadata.replaceChildren(new Option("none", ""), ...options);
}

async function refreshFiles() {
  app.state.files = (await ask("GET", app.key)).files;
  showFiles();
}

async function removeFiles(names) {
  await ask("DELETE", `${app.key}/files`, { body: { names } });
  await refreshFiles();
}

/** Sends one file, and gives the reason if that cannot be done. */
async function upload([name, file], signal) {
  if (file.size > app.choices.mostBytes) {
    return `${name}: is over the limit of ${sizeOf(app.choices.mostBytes)}; use “agts tag” for it`;
  }
  try {
    const body = new Blob([await file.arrayBuffer()]);
    await ask("PUT", `${app.key}/files`, { body, query: { name }, signal });
  } catch (error) {
    if (!(error instanceof Refusal)) return `${name}: cannot be read; close it in other programs`;
    if (!error.status) throw error;
    return error.message;
  }
}

/** Each of `named` is a file's path within what was dropped, and the File. */
async function addFiles(named) {
  const texts = named.filter(([name]) => !(name.includes("/") && NOT_A_TEXT.test(name)));
  const known = new Set(app.state.files.map(({ name }) => name));
  const problems = texts.length ? [] : ["There are no files in that."];
  try {
    await watched("Adding files", async ({ signal, show }) => {
      for (const [done, each] of texts.entries()) {
        show(done, texts.length, each[0]);
        problems.push(await upload(each, signal));
      }
    });
  } finally {
    await refreshFiles();
  }
  const replaced = texts.filter(([name]) => known.has(name));
  const notes = replaced.map(([name]) => `${name}: replaces the earlier file of that name`);
  tell([...problems.filter(Boolean), ...notes], problems.some(Boolean));
}

/** Gives the files of a dropped file or folder, at any depth. */
async function filesIn(entry) {
  const call = (owner, method) => new Promise((resolve, reject) => owner[method](resolve, reject));
  if (entry.isFile) return [[entry.fullPath.slice(1), await call(entry, "file")]];
  const [reader, found] = [entry.createReader(), []];
  for (let some; (some = await call(reader, "readEntries")).length; ) {
    for (const child of some) found.push(await filesIn(child));
  }
  return found.flat();
}

async function dropped(transfer) {
  // Items can be read only while the event lasts, so none is awaited until all are taken.
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const lists = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesIn(entry) : [[file.name, file]];
  });
  const unreadable = () => {
    throw new Refusal(0, { error: "That folder cannot be read; try “Choose a folder”." });
  };
  await addFiles((await Promise.all(lists).catch(unreadable)).flat());
}

let adding = Promise.resolve();

/** Promises that every file so far has been added. */
export const filesAdded = () => adding;

/** Files may be dropped on any step; `onDrop` is told, so that their list can be shown. */
export function listenForFiles(onDrop) {
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    byId("drop").classList.add("over");
  });
  addEventListener("dragleave", () => byId("drop").classList.remove("over"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    byId("drop").classList.remove("over");
    onDrop();
    adding = Promise.all([adding, reporting(dropped)(event.dataTransfer)]);
  });
  for (const [button, input] of [["choose-files", "file-input"], ["choose-folder", "folder-input"]]) {
    byId(button).onclick = () => byId(input).click();
    byId(input).onchange = ({ target }) => {
      const named = [...target.files].map((file) => [file.webkitRelativePath || file.name, file]);
      target.value = "";
      adding = adding.then(reporting(() => addFiles(named)));
    };
  }
  byId("clear-files").onclick = reporting(() => removeFiles(app.state.files.map(({ name }) => name)));
}
