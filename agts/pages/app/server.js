// Asking the server, with a progress bar for long work; and what every step knows of its state.

import { byId, counted, download, element } from "./review.js";

const [BAR_AFTER_MS, FOLLOW_EVERY_MS] = [250, 400];
const UNREACHABLE = "The app is not answering. Start it again with “agts app”, and keep its window open.";

/** `key` names this tab's workspace. `choices` and `state` are as summaries.py gives them. */
export const app = { key: "", choices: null, state: null };

export class Refusal extends Error {
  constructor(status, details) {
    super(details.error);
    Object.assign(this, details, { status });
  }
}

async function send(method, path, { body, query = {}, signal } = {}) {
  const version = app.state?.corpus?.version ?? "";
  const address = `/private/${path}?${new URLSearchParams({ version, ...query })}`;
  const content = body instanceof Blob || body === undefined ? body : JSON.stringify(body);
  let response;
  try {
    response = await fetch(address, { method, body: content, signal });
  } catch {
    throw new Refusal(0, signal?.aborted ? { isStopped: true } : { error: UNREACHABLE });
  }
  if (!response.ok) throw new Refusal(response.status, await response.json());
  return response;
}

export async function ask(method, path, options) {
  return (await send(method, path, options)).json();
}

// Long work

/** The work under way. The bar shows the latest that has been going for a while. */
const running = new Set();

function showRunning() {
  const task = [...running].findLast(({ isSlow }) => isSlow);
  byId("task").hidden = !task;
  if (!task) return;
  byId("task-name").textContent = `${task.name}… ${task.note}`;
  if (task.total) Object.assign(byId("task-bar"), { max: task.total, value: task.done });
  else byId("task-bar").removeAttribute("value");
  byId("stop").onclick = () => task.control.abort();
}

/**
 * Runs `work({signal, show})` under the progress bar. Stop aborts the signal, and
 * `show(done, total, note)` moves the bar. With `replaces`, earlier work of this name is stopped.
 */
export async function watched(name, work, replaces = false) {
  for (const other of running) if (replaces && other.name === name) other.control.abort();
  const task = { name, note: "", control: new AbortController() };
  const update = (changes) => {
    Object.assign(task, changes);
    showRunning();
  };
  const show = (done, total, note) => update({ done, total, note });
  running.add(task);
  setTimeout(() => update({ isSlow: true }), BAR_AFTER_MS);
  try {
    return await work({ signal: task.control.signal, show });
  } finally {
    running.delete(task);
    showRunning();
  }
}

/** Posts a request whose progress the server reports, and gives its Response. */
function follow(name, path, { body, query, replaces }) {
  const work = async ({ signal, show }) => {
    const task = crypto.randomUUID();
    const look = async () => {
      const { done, total, tokens } = await ask("GET", `tasks/${task}`);
      show(done, total, tokens ? counted(tokens, "token") : "");
    };
    const timer = setInterval(() => look().catch(() => {}), FOLLOW_EVERY_MS);
    const stop = () => fetch(`/private/tasks/${task}`, { method: "DELETE", keepalive: true }).catch(() => {});
    signal.addEventListener("abort", stop);
    addEventListener("pagehide", stop);
    try {
      return await send("POST", `${app.key}/${path}`, { body, query: { task, ...query }, signal });
    } finally {
      clearInterval(timer);
      removeEventListener("pagehide", stop);
    }
  };
  return watched(name, work, replaces);
}

export async function askAtLength(name, path, body) {
  return (await follow(name, path, { body, replaces: true })).json();
}

export async function fetchFile(path, body, query) {
  const response = await follow("Making the file", path, { body, query });
  const disposition = response.headers.get("Content-Disposition");
  const encoded = disposition.match(/filename\*=UTF-8''(.*)/)?.[1];
  const name = encoded ? decodeURIComponent(encoded) : disposition.match(/filename="?([^";]*)/)[1];
  download(await response.blob(), name);
}

// Telling the user

/** A message of the commands as a sentence. One that opens with a file's name keeps its case. */
export function sentence(message) {
  const opened = message.replace(/^[a-z](?=[a-z]* [^:]*$)/, (letter) => letter.toUpperCase());
  return opened.replace(/(?<![.?])$/, ".");
}

/** Shows lines above the page, until the user closes them or goes elsewhere. */
export function tell(lines, isError = false) {
  byId("alert-text").replaceChildren(...lines.map((line) => element("p", "", line)));
  byId("alert").className = isError ? "error" : "";
  byId("alert").hidden = !lines.length;
}

/** Makes a handler whose refusals are shown, and not thrown. */
export const reporting =
  (action) =>
  async (...given) => {
    try {
      await action(...given);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!error.isStopped) tell(error.message.split("\n").map(sentence), true);
    }
  };
