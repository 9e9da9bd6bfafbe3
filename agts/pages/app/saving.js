// Saving decisions in their order. One that fails is tried until it is saved, and outlasts a reload.

import { browserStorage, byId, counted } from "./review.js";
import { app, ask, Refusal, sentence, tell } from "./server.js";

const RETRY_MS = 1500;
/** The status of a decision that can never be saved. */
const MISFIT = 422;
const [UNSAVED, MOST_UNDONE] = ["agts-unsaved", 200];

/** Each step is `{id, corpus, request, note, place}`, and has the corpus's `number` for it once it is saved. */
let queue = [];
let [sending, failure, timer] = [null, "", 0];

/** `onSaved(step)` is told of each step that the corpus file now has. */
export const saving = { onSaved: () => {} };

export const hasUnsaved = () => queue.length > 0;

/** Promises whether every decision so far is saved. It does not wait for a second try. */
export async function decisionsSaved() {
  await send();
  return !queue.length;
}

/** Changes the browser's list of unsaved steps, which all its tabs share. */
function store(change) {
  browserStorage.write(UNSAVED, change(browserStorage.read(UNSAVED) ?? []));
}

/** Takes up the steps that an earlier page could not save in the corpus that is now open. */
export function takeUpUnsaved() {
  queue = (browserStorage.read(UNSAVED) ?? []).filter(({ corpus }) => corpus === app.corpus);
  failure = "";
  showSaving();
  if (!queue.length) byId("saved").textContent = "";
}

/** For a corpus that is gone, or new, so that nothing of a namesake's is put into it. */
export function forgetCorpus(name) {
  store((steps) => steps.filter(({ corpus }) => corpus !== name));
  for (const key of Object.keys(sessionStorage)) if (key.startsWith(`${name}/`)) sessionStorage.removeItem(key);
}

export function renameUnsaved(old, name) {
  store((steps) => steps.map((step) => (step.corpus === old ? { ...step, corpus: name } : step)));
}

export function save(request, note, place) {
  const step = { id: crypto.randomUUID(), corpus: app.corpus, request, note, place };
  queue.push(step);
  store((steps) => [...steps, step]);
  showSaving();
  if (!failure) send();
}

function send() {
  clearTimeout(timer);
  return (sending ??= sendAll().finally(() => (sending = null)));
}

async function sendAll() {
  while (queue.length) {
    const [step] = queue;
    try {
      const { step: number, setAside } = await ask("POST", "steps", { body: step.request, query: { corpus: step.corpus } });
      journal.add({ ...step, number });
      if (setAside.length) tell([`${step.note}, but that is set aside, since ${setAside[0]}. Texts lists it.`], true);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.status !== MISFIT) {
        [failure, timer] = [sentence(error.message), setTimeout(send, RETRY_MS)];
        return showSaving();
      }
      tell([`Not saved: ${step.note}. ${sentence(error.message)}`], true);
    }
    [queue, failure] = [queue.filter((each) => each !== step), ""];
    store((steps) => steps.filter(({ id }) => id !== step.id));
    showSaving();
    saving.onSaved(step);
  }
}

function showSaving() {
  byId("saved").textContent = failure ? "Not saved" : queue.length ? "Saving…" : "Saved";
  byId("saved").className = failure ? "failed" : "";
  byId("unsaved").hidden = !failure;
  const kept = "This browser keeps what you decide, and goes on trying.";
  byId("unsaved").textContent = `${counted(queue.length, "decision")} not saved. ${failure} ${kept}`;
}

/** This tab's saved steps in the open corpus: those that are `done`, and those since `undone`. */
export const journal = {
  read: () => JSON.parse(sessionStorage.getItem(`${app.corpus}/journal`)) ?? { done: [], undone: [] },
  write({ done, undone }) {
    sessionStorage.setItem(`${app.corpus}/journal`, JSON.stringify({ done: done.slice(-MOST_UNDONE), undone }));
  },
  add(step) {
    if (step.corpus === app.corpus) this.write({ done: [...this.read().done, step], undone: [] });
  },
};

addEventListener("beforeunload", (event) => failure && queue.length && event.preventDefault());
