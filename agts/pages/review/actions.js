// What a reviewer can do. The page that stands alone and the app both begin with `openReview`.

const VIEWS = ["text", "tags", "vertical"];

let corpus, work, sheet, host;

function say(message) {
  byId("status").textContent = message;
}

/**
 * Shows a text for review, in place of any other. The host has `read` and `write` for `Work`,
 * `save()` and `find(query, step)`. One that holds more than this text, as the app does, also has
 * `record(step)`, which is told of each step before it is taken, and its own `undo(isRedo)`,
 * `alike()`, `chooseAlike(isEverywhere)`, `turn(step)`, `onSelect(index)` and `whenDone()`.
 */
function openReview(text, newHost, place) {
  sheet?.close();
  [corpus, host] = [text, newHost];
  work = new Work(corpus, host, place);
  sheet = new Sheet(byId("sheet"), work);
  byId("limit").value = work.place.limit;
  byId("order").value = work.place.order;
  const waiting = doubtfulWords().find((index) => !work.verdict(index));
  work.move({ selected: work.place.selected ?? waiting ?? 0 });
  showColours(work.place.hasColours ?? Boolean(host.hasColours));
  showMarks(work.place.hasMarks ?? true);
  setView(work.place.view);
  showProgress(work);
  say(work.lastStep ? "Your earlier work is restored." : counted(corpus.tokens.length, "token"));
  if (!document.activeElement.matches("input")) sheet.main.focus();
  return work;
}

/** Takes up what the host now holds, such as another tab's work. */
function restoreWork() {
  work.restore();
  redraw();
}

// Moving

/** Selects a word. Given an `end`, it marks a match, and selects the match's most doubtful word. */
function select(start, end = start) {
  if (!corpus.tokens[start]) return;
  const doubtful = doubtfulWords(start, end).filter((index) => !work.verdict(index));
  const [index = start] = doubtful.sort((a, b) => corpus.tokens[a].p - corpus.tokens[b].p);
  const before = work.place.selected;
  work.move({ selected: index });
  host.onSelect?.(index);
  sheet.mark(start, end);
  sheet.refresh([before, index]);
  sheet.reveal(index);
  showToken(work, index);
}

/** Compares two words by the order in which doubtful ones are visited. */
function inOrder(a, b) {
  return (work.place.order === "doubt" && corpus.tokens[a].p - corpus.tokens[b].p) || a - b;
}

function doubtfulWords(start = 0, end = corpus.tokens.length) {
  const indexes = corpus.tokens.slice(start, end).map((_, at) => start + at);
  return indexes.filter((index) => work.isDoubtful(index)).sort(inOrder);
}

/** The next that has not been reviewed; after the last, any that were skipped. */
function nextDoubtful(from = work.place.selected) {
  const waiting = doubtfulWords().filter((index) => !work.verdict(index));
  if (!waiting.length) return say(host.whenDone?.() ?? "No doubtful word is left. Press S to save.");
  const later = from === null ? waiting[0] : waiting.find((index) => inOrder(index, from) > 0);
  select(later ?? waiting[0]);
}

function previousDoubtful() {
  const earlier = doubtfulWords().findLast((index) => inOrder(index, work.place.selected) < 0);
  if (earlier === undefined) say("No doubtful word comes before this.");
  else select(earlier);
}

function moveByLine(step) {
  const { selected, view } = work.place;
  const { start, end } = corpus.tokens[selected].sentence;
  if (view === "vertical") select(selected + step);
  else select(step > 0 ? end : corpus.tokens[start - 1]?.sentence.start);
}

function find(step) {
  const query = byId("find").value.trim();
  if (query) host.find(query, step);
  else byId("find").focus();
}

function setView(view) {
  work.move({ view });
  for (const button of document.querySelectorAll("button[data-view]")) {
    button.setAttribute("aria-pressed", button.dataset.view === view);
  }
  sheet.layOut();
  select(work.place.selected);
}

function showColours(hasColours) {
  work.move({ hasColours });
  byId("colours").setAttribute("aria-pressed", hasColours);
  showClasses(corpus, hasColours);
}

function showMarks(hasMarks) {
  work.move({ hasMarks });
  byId("marks").setAttribute("aria-pressed", hasMarks);
  sheet.refresh();
}

// Deciding

function described({ tag, indexes, note }) {
  if (note) return note;
  const token = corpus.tokens[indexes[0]];
  const change = tag === token.tag ? "confirmed as" : `changed from ${shown(token.tag)} to`;
  const places = indexes.length > 1 ? ` in ${indexes.length} places` : "";
  return `“${shown(token.word)}” ${change} ${shown(tag)}${places}`;
}

function take(step) {
  host.record?.(step, described(step));
  work.take(step);
}

function changed(indexes) {
  sheet.refresh(indexes);
  showToken(work, work.place.selected);
  showProgress(work);
}

/** For when the words or the sentences are no longer the same. */
function redraw(index = work.place.selected) {
  sheet.layOutAround(index);
  select(index);
  showProgress(work);
}

/** A word that was not in doubt, and that the reviewer went to on purpose, keeps the selection. */
function choose(tag, goesOn = work.isDoubtful(work.place.selected)) {
  const { selected } = work.place;
  if (!work.verdict(selected) || work.tag(selected) !== tag) {
    take({ tag, indexes: [selected] });
    changed([selected]);
    say(described(work.lastStep));
  }
  if (goesOn) nextDoubtful();
}

function chooseAlike(isEverywhere = false) {
  if (host.chooseAlike) return host.chooseAlike(isEverywhere);
  if (byId("alike").hidden) return;
  take({ tag: work.lastStep.tag, indexes: work.alike() });
  changed(work.lastStep.indexes);
  say(described(work.lastStep));
  if (work.verdict(work.place.selected) && work.isDoubtful(work.place.selected)) nextDoubtful();
}

function undo(isRedo = false) {
  if (host.undo) return host.undo(isRedo);
  const step = isRedo ? work.redo() : work.undo();
  if (!step) return say(`Nothing to ${isRedo ? "redo" : "undo"}.`);
  if (step.tag) {
    select(step.indexes[0]);
    changed(step.indexes);
  } else {
    redraw(step.indexes[0]);
  }
  say(`${isRedo ? "Redone" : "Undone"}: ${described(step)}`);
}

// Dividing

function takeWords(step) {
  tagsInText(work, step).forEach((offered, at) => (step.words[at].offered = offered));
  take(step);
  redraw(step.indexes[0]);
  say(`${step.note}. Now choose ${step.words.length > 1 ? "their tags" : "its tag"}.`);
}

function splitWord() {
  const { selected } = work.place;
  const letters = lettersOf(corpus.tokens[selected].word);
  if (letters.length < 2) return say("A single letter cannot be split.");
  askWhereToSplit(letters, (cut) => takeWords(splitStep(corpus, work.place.selected, cut)));
}

function joinWords() {
  const { selected } = work.place;
  if (selected + 1 < corpus.tokens[selected].sentence.end) takeWords(joinStep(corpus, selected));
  else say("This word ends its sentence. Join the two sentences first.");
}

function toggleBreak() {
  const { selected } = work.place;
  const { start, opensText } = corpus.tokens[selected].sentence;
  if (selected === start && opensText) return say("No sentence of this text comes before.");
  take(breakStep(corpus, selected));
  redraw();
  say(described(work.lastStep));
}
