// Asking the server, with a progress bar for long work; and what every screen knows of its state.

import { byId, counted, element } from "./review.js";

const [BAR_AFTER_MS, FOLLOW_EVERY_MS] = [250, 400];
/** The name of work that the user does not wait for, which has no progress bar. */
export const UNSEEN = "unseen";
const UNREACHABLE = "The app is not answering. Start it again with “agts app”, and keep its window open.";

/** `corpus` names the open corpus, if any. `choices` and `state` are as screens/frame.py gives them. */
export const app = { corpus: "", choices: null, state: null };

export class Refusal extends Error {
  constructor(status, details) {
    super(details.error);
    Object.assign(this, details, { status });
  }
}

/** Gives the JSON that a route answers about the open corpus. Throws a Refusal for any other answer. */
export async function ask(method, path, { body, query = {}, signal } = {}) {
  const address = `/private/${path}?${new URLSearchParams({ corpus: app.corpus, ...query })}`;
  const content = body instanceof Blob || body === undefined ? body : JSON.stringify(body);
  let response, answer;
  try {
    response = await fetch(address, { method, body: content, signal });
    answer = await response.json();
  } catch {
    throw new Refusal(0, signal?.aborted ? { isStopped: true } : { error: UNREACHABLE });
  }
  if (!response.ok) throw new Refusal(response.status, answer);
  return answer;
}

// Long work

/** The work under way. The bar shows the latest that has been going for a while. */
const running = new Set();

function showRunning() {
  const task = [...running].findLast(({ isSlow, name }) => isSlow && name !== UNSEEN);
  byId("task").hidden = !task;
  if (!task) return;
  byId("task-name").textContent = task.control.signal.aborted ? "Stopping…" : `${task.name}… ${task.note}`;
  if (task.total) Object.assign(byId("task-bar"), { max: task.total, value: task.done });
  else byId("task-bar").removeAttribute("value");
  byId("stop").onclick = () => task.control.abort();
}

/**
 * Runs `work({signal, show})` under the progress bar. Stop aborts the signal, and
 * `show(done, total, note)` moves the bar. Unless it `lasts`, it replaces earlier work of this name.
 */
export async function watched(name, work, lasts = false) {
  if (!lasts) stopWork(name);
  const task = { name, lasts, note: "", control: new AbortController() };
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

/** Stops the work of one name, or all for a screen that is being left. Work that `lasts` goes on. */
export function stopWork(name) {
  for (const task of running) if (!task.lasts && task.name === (name ?? task.name)) task.control.abort();
}

/**
 * Posts a request under the progress bar, where Stop stops it on the server too, and gives its JSON.
 * Unless it `lasts`, it is stopped by later work of the same `name`, or by going to another screen.
 */
export function askAtLength(name, path, body, { query, method = "POST", lasts = false } = {}) {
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
      // What lasts may change the corpus, so the page waits to hear how it ended.
      return await ask(method, path, { body, query: { task, ...query }, signal: lasts ? undefined : signal });
    } finally {
      clearInterval(timer);
      removeEventListener("pagehide", stop);
    }
  };
  return watched(name, work, lasts);
}

/** Downloads the file that a route makes with `file_answer`. */
export async function fetchFile(path, body, query) {
  const { file, name } = await askAtLength("Making the file", path, body, { query, lasts: true });
  const href = `/private/files/${file}?${new URLSearchParams({ name })}`;
  Object.assign(element("a"), { href, download: name }).click();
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
