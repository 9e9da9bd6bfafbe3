// What the reviewer has decided, and the file that it becomes.

/** What the `by` column says of a word that was looked at. */
const [CONFIRMED, CORRECTED] = ["confirmed", "corrected"];
/** What it says of a new word whose tag nobody has chosen yet. */
const [SPLIT, JOINED] = ["split", "joined"];

/** The browser's local storage, which may be full or switched off. */
const browserStorage = {
  read(key) {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  },
  write(key, value) {
    try {
      localStorage.setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};

class Work {
  /**
   * A step is `{indexes, tag}`, or one for `Corpus.reshape`. Its indexes count the tokens as the
   * steps before it left them. Those from `#done` on are undone, and can be redone.
   */
  #steps = [];
  #done = 0;
  /** By token. */
  #chosen = new Map();

  /** `keeper.read()` gives what `keeper.write(kept, work)` was last given, or nothing. */
  constructor(corpus, keeper, place = {}) {
    this.corpus = corpus;
    this.keeper = keeper;
    /** Why a reload would lose the work, if it would. */
    this.warning = "";
    const usual = { selected: null, view: "text", order: "text", limit: corpus.doubtful };
    this.place = { ...usual, ...browserStorage.read(this.#placeKey), ...place };
    this.restore();
  }

  /** The same text under another `--doubtful` shares its steps, but starts from its own limit. */
  get #placeKey() {
    return `agts-review-1-${this.corpus.fingerprint}-place-${this.corpus.doubtful}`;
  }

  /** Takes up what the keeper holds, from an earlier visit or another tab. */
  restore() {
    const kept = this.keeper.read();
    this.#steps = kept?.steps ?? [];
    this.#done = kept?.done ?? 0;
    this.isSaved = kept?.isSaved ?? true;
    this.#replay();
  }

  tag(index) {
    const token = this.corpus.tokens[index];
    return this.#chosen.get(token) ?? token.tag;
  }

  /** CONFIRMED, CORRECTED, or nothing if the word has not been looked at. */
  verdict(index) {
    const token = this.corpus.tokens[index];
    const [chosen, { tag, by }] = [this.#chosen.get(token), token];
    if (chosen === undefined) return by === CONFIRMED || by === CORRECTED ? by : "";
    return chosen === tag && ![CORRECTED, SPLIT, JOINED].includes(by) ? CONFIRMED : CORRECTED;
  }

  /** The word's class in Universal Dependencies: the tagger's, or the usual one of a new tag. */
  upos(index) {
    const tag = this.tag(index);
    const given = tag === this.corpus.tokens[index].tag && this.corpus.field(index, "upos");
    return given || (this.corpus.tags.get(tag)?.upos ?? "");
  }

  isDoubtful(index) {
    const { p, by } = this.corpus.tokens[index];
    return by === SPLIT || by === JOINED || (p >= 0 && p / 1000 < this.place.limit);
  }

  get lastStep() {
    return this.#steps[this.#done - 1];
  }

  take(step) {
    this.#steps.splice(this.#done, Infinity, step);
    this.redo();
  }

  /** Both give the step, or nothing if there is none. */
  undo() {
    const step = this.lastStep;
    if (!step) return;
    this.#done--;
    this.#replay();
    this.#keep(false);
    return step;
  }

  redo() {
    const step = this.#steps[this.#done];
    if (!step) return;
    this.#done++;
    this.#apply(step);
    if (!step.tag) this.corpus.findSentences();
    this.#keep(false);
    return step;
  }

  /** The words not yet looked at that the tagger treated as it did the last one decided. */
  alike() {
    if (!this.lastStep?.tag) return [];
    const { word, tag } = this.corpus.tokens[this.lastStep.indexes[0]];
    const [lower, found] = [word.toLowerCase(), []];
    this.corpus.tokens.forEach((token, index) => {
      const isAlike = token.tag === tag && token.word.toLowerCase() === lower;
      if (isAlike && !this.verdict(index)) found.push(index);
    });
    return found;
  }

  /** `errors` is how many wrong tags the probabilities of the unreviewed words add up to. */
  totals() {
    const totals = { doubtful: 0, reviewed: 0, corrected: 0, errors: 0 };
    this.corpus.tokens.forEach(({ p }, index) => {
      const verdict = this.verdict(index);
      if (this.isDoubtful(index)) {
        totals.doubtful++;
        if (verdict) totals.reviewed++;
      }
      if (verdict === CORRECTED) totals.corrected++;
      if (!verdict && p >= 0) totals.errors += 1 - p / 1000;
    });
    return totals;
  }

  /** The vertical format's columns from the word on. A replaced tag goes first among the others. */
  fields(index) {
    const token = this.corpus.tokens[index];
    const [tag, verdict] = [this.tag(index), this.verdict(index)];
    let others = this.corpus.field(index, "others");
    if (tag !== token.tag && !token.offered) {
      const rest = others.split(" ").filter((each) => each && each.replace(/[@%]$/, "") !== tag);
      others = [token.tag, ...rest].join(" ");
    }
    const p = verdict ? "1.000" : token.p < 0 ? "" : (token.p / 1000).toFixed(3);
    return { word: token.word, tag, others, by: verdict || token.by, p };
  }

  verticalFile() {
    const sentences = this.corpus.sentences.map(({ textId, number, start, end }) => {
      let lines = "";
      for (let index = start; index < end; index++) {
        const fields = Object.values(this.fields(index));
        const layers = this.corpus.layers(index).map(([, value]) => value);
        lines += [textId, number, index - start + 1, ...fields, ...layers].join("\t") + "\n";
      }
      return lines;
    });
    return sentences.join("---\n");
  }

  markSaved() {
    this.#keep(true);
  }

  move(changes) {
    Object.assign(this.place, changes);
    if (!this.keeper.onSelect) browserStorage.write(this.#placeKey, this.place);
  }

  #apply(step) {
    if (!step.tag) return this.corpus.reshape(step);
    this.corpus.knowTag(step.tag);
    for (const index of step.indexes) this.#chosen.set(this.corpus.tokens[index], step.tag);
  }

  #replay() {
    this.#chosen.clear();
    this.corpus.reset();
    for (const step of this.#steps.slice(0, this.#done)) this.#apply(step);
    this.corpus.findSentences();
    const last = this.corpus.tokens.length - 1;
    if (this.place.selected > last) this.place.selected = last;
  }

  #keep(isSaved) {
    this.isSaved = isSaved;
    this.keeper.write({ steps: this.#steps, done: this.#done, isSaved }, this);
  }
}
