// Beside the text: the selected word's candidates and reason. Above it: how far the work has got.

const MOST_KEYS = 9;
const NEIGHBOURS = 2;

function percent(thousandths, round = Math.round) {
  if (thousandths < 0) return "";
  if (!round(thousandths / 10)) return "<1%";
  return thousandths >= 995 && thousandths < 1000 ? ">99%" : `${round(thousandths / 10)}%`;
}

/** Says how to round each of a word's probabilities: those nearest a half go down, if any must. */
function roundings(candidates) {
  const whole = (p) => Math.round(Math.max(p, 0) / 10);
  const excess = candidates.reduce((sum, { p }) => sum + whole(p), -100);
  const raised = candidates.filter(({ p }) => p % 10 >= 5 && p < 995);
  const lowered = raised.sort((a, b) => (a.p % 10) - (b.p % 10) || a.p - b.p).slice(0, Math.max(excess, 0));
  return candidates.map((each) => (lowered.includes(each) ? Math.floor : Math.round));
}

/** The candidates in the order of their keys, with any other tag that the reviewer gave. */
function offered(work, index) {
  const candidates = work.corpus.candidates(index);
  const tag = work.tag(index);
  const isOffered = candidates.some((candidate) => candidate.tag === tag);
  return isOffered ? candidates : [...candidates, { tag, p: -1, removedBy: "" }];
}

function candidateButton(work, index, { tag, p, removedBy }, place, round) {
  const { gloss, examples } = work.corpus.tags.get(tag) ?? {};
  // A soft rule leaves its tag some probability.
  const isOut = removedBy && p <= 0;
  const note = removedBy ? `${isOut ? "struck out" : "doubted"} by ${shown(removedBy)}` : examples;
  const button = element(
    "button",
    "candidate",
    element("kbd", "", place < MOST_KEYS ? place + 1 : "·"),
    element("strong", "", shown(tag)),
    element("span", "", gloss ?? "", element("small", "", note ?? "")),
    element("span", "", isOut ? "✕" : percent(p, round)),
  );
  button.dataset.tag = tag;
  button.style.setProperty("--p", `${Math.max(p, 0) / 10}%`);
  button.setAttribute("aria-pressed", tag === work.tag(index));
  return button;
}

/** The tags round about, which the running text does not show. */
function neighbours(work, index) {
  const { start, end } = work.corpus.tokens[index].sentence;
  const [words, last] = [[], Math.min(index + NEIGHBOURS, end - 1)];
  for (let at = Math.max(index - NEIGHBOURS, start); at <= last; at++) {
    const [word, tag] = [work.corpus.tokens[at].word, work.tag(at)].map(shown);
    const className = at === index ? "w here" : "w";
    words.push(element("span", className, element("b", "", word), element("i", "", tag)));
    words.at(-1).dataset.goTo = at;
  }
  return words;
}

/** Names the word's tag above the candidates, and scrolls them to it. */
function showChosen(work, index) {
  const [tag, verdict] = [work.tag(index), work.verdict(index)];
  const gloss = work.corpus.tags.get(tag)?.gloss ?? "";
  const state = element("em", "", verdict);
  byId("chosen").replaceChildren(element("strong", "", shown(tag)), ` ${gloss} `, state);
  const list = byId("candidates");
  const { offsetTop, offsetHeight } = list.querySelector('[aria-pressed="true"]');
  list.scrollTop = offsetTop + offsetHeight + 4 - list.clientHeight;
  byId("token").parentElement.scrollTop = 0;
}

function showToken(work, index) {
  const { corpus } = work;
  const { word, sentence } = corpus.tokens[index];
  const candidates = offered(work, index);
  const rounds = roundings(candidates);
  const buttons = candidates.map((each, place) => candidateButton(work, index, each, place, rounds[place]));
  const isRetagged = work.tag(index) !== corpus.tokens[index].tag;
  const lemma = ["lemma", isRetagged ? "" : corpus.field(index, "lemma")];
  const layers = [lemma, ...corpus.layers(index)].filter(([, value]) => value);
  byId("token").hidden = false;
  byId("word").textContent = shown(word);
  byId("place").textContent = `sentence ${sentence.number}, word ${index - sentence.start + 1}`;
  byId("neighbours").replaceChildren(...neighbours(work, index));
  byId("candidates").replaceChildren(...buttons);
  showReason(work, index);
  const opens = index === sentence.start;
  byId("break").lastChild.textContent = opens ? " Join sentences" : " Split sentence";
  byId("break").title = opens ? "Join this sentence to the one before" : "Start a sentence here";
  byId("break").disabled = opens && sentence.opensText;
  byId("join").disabled = index + 1 === sentence.end;
  const named = layers.map(([name, value]) => `${name}: ${shown(value)}`);
  byId("layers").textContent = named.join(" · ");
  showChosen(work, index);
}

function showProgress(work) {
  const { doubtful, reviewed, corrected, errors } = work.totals();
  const done = `${reviewed.toLocaleString("en")} of ${counted(doubtful, "doubtful word")} reviewed`;
  byId("counts").textContent = `${done} · ${corrected.toLocaleString("en")} corrected`;
  const left = counted(Math.round(errors), "error");
  byId("estimate").textContent = errors < 0.5 ? "" : `The tagger expects about ${left} to remain.`;
  byId("bar").value = doubtful ? reviewed / doubtful : 1;
  byId("undo").disabled = !(work.keeper.canUndo?.() ?? work.lastStep);
  byId("save").textContent = work.isSaved ? "Save" : "Save •";
  byId("save").title = work.isSaved ? "" : "There are changes since the last save";
  byId("warning").hidden = !work.warning;
  byId("warning").textContent = work.warning;
  showAlike(work);
}

/** Only a correction is offered for repeating: it is what a term new to the model needs. */
function showAlike(work) {
  const { word, was, tag, text = 0, corpus = 0 } = (work.keeper.alike ?? alikeInPage)(work) ?? {};
  byId("alike").hidden = !text;
  byId("alike-everywhere").hidden = corpus <= text;
  if (!text && !corpus) return;
  const offer = (count) => ` Also change “${shown(word)}” from ${shown(was)} to ${shown(tag)} in ${counted(count, "other place")}`;
  byId("alike").replaceChildren(element("kbd", "", "A"), offer(text), corpus ? " in this text" : "");
  const everywhere = text ? ` Or in ${counted(corpus, "place")}` : offer(corpus);
  byId("alike-everywhere").replaceChildren(element("kbd", "", "Shift A"), `${everywhere} in the whole corpus`);
}

function alikeInPage(work) {
  const step = work.lastStep;
  const token = step?.tag && work.corpus.tokens[step.indexes[0]];
  if (!token || step.tag === token.tag) return null;
  return { word: token.word, was: token.tag, tag: step.tag, text: work.alike().length };
}
