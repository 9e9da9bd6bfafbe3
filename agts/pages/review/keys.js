// Which key and which button does what.

const picker = new Picker(choose);
const confirmTag = () => choose(work.tag(work.place.selected), true);
const pickTag = () => picker.open(corpus.tokens[work.place.selected].word, corpus.offeredTags);
const showHelp = () => byId("keys").showModal();
const save = () => host.save(work);
const toggleColours = () => showColours(!work.place.hasColours);
const toggleMarks = () => showMarks(!work.place.hasMarks);

/** By `event.key` in lower case. Each is told whether Shift was down. */
const KEYS = {
  n: (shift) => (shift ? previousDoubtful() : nextDoubtful()),
  j: () => nextDoubtful(),
  " ": (shift) => KEYS.n(shift),
  p: previousDoubtful,
  k: previousDoubtful,
  enter: confirmTag,
  t: pickTag,
  a: chooseAlike,
  "]": () => host.turn?.(1),
  "[": () => host.turn?.(-1),
  x: splitWord,
  m: joinWords,
  b: toggleBreak,
  u: undo,
  s: save,
  c: toggleColours,
  d: toggleMarks,
  v: () => setView(VIEWS[(VIEWS.indexOf(work.place.view) + 1) % VIEWS.length]),
  f: (shift) => find(shift ? -1 : 1),
  "/": () => byId("find").select(),
  "?": showHelp,
  arrowleft: () => select(work.place.selected - 1),
  arrowright: () => select(work.place.selected + 1),
  arrowup: () => moveByLine(-1),
  arrowdown: () => moveByLine(1),
};
for (let place = 0; place < MOST_KEYS; place++) {
  KEYS[place + 1] = () => {
    const candidate = offered(work, work.place.selected)[place];
    if (candidate) choose(candidate.tag);
  };
}
// The browser's own search would see only the blocks that are drawn.
const CONTROL_KEYS = { s: save, z: undo, y: () => undo(true), f: KEYS["/"] };

const BUTTONS = {
  accept: confirmTag,
  next: () => nextDoubtful(),
  previous: previousDoubtful,
  other: pickTag,
  alike: () => chooseAlike(),
  "alike-everywhere": () => chooseAlike(true),
  split: splitWord,
  join: joinWords,
  break: toggleBreak,
  colours: toggleColours,
  marks: toggleMarks,
  undo: () => undo(),
  save,
  help: showHelp,
};

function onKey(event) {
  if (!work || !byId("review").offsetParent) return;
  const key = event.key.toLowerCase();
  const withControl = event.ctrlKey || event.metaKey;
  const isTyping = event.target.matches("input, select") && !(withControl && key === "s");
  const isPressing = event.target.matches("button, a, summary") && (key === "enter" || key === " ");
  // Many keyboards type a bracket with AltGr or Option, which count as Control and Alt.
  const isBracket = (key === "[" || key === "]") && event.altKey;
  if ((event.altKey && !isBracket) || isTyping || isPressing || document.querySelector("dialog[open]")) return;
  const action = (withControl && !isBracket ? CONTROL_KEYS : KEYS)[key];
  if (!action) return;
  event.preventDefault();
  // While the app fetches another part, the words on show are about to go.
  if (byId("review").inert && action !== undo) return;
  // A key that is held down must not decide words that nobody has seen.
  if (!(event.repeat && /^(enter|[\dsmb])$/.test(key))) action(event.shiftKey);
}

function onClick({ target, detail }) {
  if (!work || target.closest("dialog")) return;
  const [button, word] = [target.closest("button"), target.closest("[data-index], [data-go-to]")];
  if (word) return select(Number(word.dataset.index ?? word.dataset.goTo));
  if (!button) return;
  // After a click with the mouse, Enter should confirm a word and not press the button again.
  if (detail) sheet.main.focus();
  // The first click of two may move on, and the second must not decide the next word unseen.
  if (detail > 1 && (button.dataset.tag || button.id === "accept")) return;
  if (button.dataset.view) setView(button.dataset.view);
  else if (button.dataset.tag) choose(button.dataset.tag);
  else if (button.dataset.kind) singleOut(button.dataset.kind);
  else BUTTONS[button.id]?.();
}

document.addEventListener("keydown", onKey);
byId("review").addEventListener("click", onClick);
for (const id of ["find", "limit"]) {
  byId(id).addEventListener("keydown", (event) => {
    if (!work || (event.key !== "Enter" && event.key !== "Escape")) return;
    sheet.main.focus();
    if (id === "find" && event.key === "Enter") find(event.shiftKey ? -1 : 1);
  });
}
byId("limit").addEventListener("change", ({ target }) => {
  if (!work) return;
  if (target.value) work.move({ limit: Math.min(Math.max(target.valueAsNumber, 0), 1) });
  target.value = work.place.limit;
  changed();
  sheet.reveal(work.place.selected);
});
byId("order").addEventListener("change", ({ target }) => {
  if (!work) return;
  work.move({ order: target.value });
  sheet.main.focus();
  nextDoubtful(null);
});
