// The second step: the review page, with its text from the server and its work kept there.

import { byId, Corpus, element, openReview, restoreWork, say, select, showProgress } from "./review.js";
import { app, ask, Refusal, reporting, sentence, watched } from "./server.js";

const otherTabs = new BroadcastChannel("agts-app");
const chooser = Object.assign(element("select"), { id: "section", ariaLabel: "The text to read" });

/** The section on show: `{path, version, revision, kept, work}`. `sent` is null after a failure. */
let open = null;
let [sending, unsent] = [Promise.resolve(), 0];

/** Promises that the server has every correction so far. */
export const correctionsSent = () => sending;

/** Takes up the server's review of the open section, if that is not the one on show. */
async function catchUp(section) {
  const { revision, kept } = await ask("GET", `${section.path}/review`);
  if (section !== open || revision === section.revision) return;
  Object.assign(section, { revision, kept });
  restoreWork();
}

/** Sends a section's latest state. Steps that are taken meanwhile go with the next. */
async function sendReview(section) {
  const { work, kept, path, version } = section;
  if (kept === section.sent) return;
  const revision = section.revision + 1;
  try {
    const body = { revision, kept, changes: work.changes() };
    await ask("PUT", `${path}/review`, { body, query: { version } });
    Object.assign(section, { revision, sent: kept });
    work.warning = "";
    otherTabs.postMessage(path);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Another tab's work is taken up. Failing that, this page alone has the changes.
    if (error.status === 409) await catchUp(section).catch(() => {});
    section.sent = section.revision >= revision ? section.kept : null;
    const remedy = section.sent === null ? " Press S first, to save what is on show." : "";
    work.warning = `Your last change was not kept. ${sentence(error.message)}${remedy}`;
  }
  if (section === open) showProgress(work);
}

function hostOf(section, number, { onChange, onSave }) {
  return {
    hasColours: true,
    read: () => section.kept,
    write(kept) {
      section.kept = kept;
      unsent++;
      sending = sending.then(() => sendReview(section)).finally(() => unsent--);
      onChange();
    },
    save() {
      // With the server gone, the page can still save what it shows.
      if (section.sent === null) onSave(section.work);
      else onSave();
    },
    suggest: (words) =>
      ask("POST", `${section.path}/suggest`, { body: { words } }).then(({ offers }) => offers, () => null),
    whenDone() {
      const isLast = number + 1 === app.state.corpus.sections.length;
      return `No doubtful word is left here.${isLast ? "" : " Choose the next text at the top left."}`;
    },
  };
}

/** Shows a section, with the words from `start` to `end` marked if they are given. */
export async function showSection([number, start, end], listeners) {
  const { sections, version } = app.state.corpus;
  number = number < sections.length ? number : (open?.version === version && open.number) || 0;
  const path = `${app.key}/sections/${number}`;
  chooser.replaceChildren(...sections.map((label, at) => new Option(label, at, false, at === number)));
  chooser.onchange = () => (location.hash = `${app.key}/read/${chooser.value}`);
  byId("title").replaceChildren(sections.length > 1 ? chooser : sections[0]);
  if (open?.path === path && open.version === version) {
    await catchUp(open);
    select(open.work.place.selected);
  } else {
    byId("review").inert = true;
    try {
      const answer = await watched("Opening", ({ signal }) => ask("GET", path, { signal }), true);
      const { settings, part, firstNumber, revision, kept } = answer;
      const { selected, ...habits } = open?.work.place ?? {};
      open = { path, number, version, revision, kept, sent: undefined };
      const text = new Corpus(settings, [part], firstNumber);
      open.work = openReview(text, hostOf(open, number, listeners), habits);
    } finally {
      byId("review").inert = false;
    }
  }
  if (start !== undefined) {
    select(start, end);
    say("Go back to return to the hits.");
  }
  byId("sheet").focus();
}

otherTabs.onmessage = reporting(async ({ data: path }) => {
  if (path === open?.path && !unsent && byId("review").offsetParent) await catchUp(open);
});
addEventListener("beforeunload", (event) => {
  if (unsent || open?.sent === null) event.preventDefault();
});
