// The tagged text, as page.py gives it, and as the reviewer has since divided it.
// Strings are escaped as in the vertical format, and `p` is in thousandths, or -1 if unknown.

/** A word or a tag as people read it. Control characters stay escaped, so that they show. */
function shown(field) {
  return field === "\\---" ? "---" : field.replaceAll("\\\\", "\\");
}

const valueAt = (column, item) => column.values[column.codes[item]];

/** Two independent 32-bit hashes, which tell one page's work from another's. */
function fingerprint(texts) {
  let [a, b] = [0x811c9dc5, 0x9e3779b1];
  for (const text of texts) {
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      a = Math.imul(a ^ code, 0x01000193);
      b = Math.imul(b ^ code, 0x85ebca77) ^ (b >>> 13);
    }
  }
  return `${a >>> 0}-${b >>> 0}`;
}

class Corpus {
  /** The tokens as they were tagged. A token's `origin` is a place in this list. */
  originals = [];
  /** Each is `{word, tag, p, by, spaceAfter, origin, sentence}`; a new word has `offered` too. */
  tokens = [];
  /** Each is `{textId, number, opensText, opensParagraph, start, end}`. */
  sentences = [];
  /** By the origin of its first token: each sentence as it was tagged. */
  #originalSentences = new Map();
  #openers = new Set();

  /** `parts` are JSON texts, one for each batch. */
  constructor(settings, parts) {
    this.fingerprint = fingerprint(parts);
    this.doubtful = settings.doubtful;
    /** By name: `{name, gloss, kind, examples, upos}`. */
    this.tags = new Map(settings.tags.map((tag) => [tag.name, tag]));
    this.offeredTags = settings.tags;
    let before;
    for (const part of parts) before = this.#add(JSON.parse(part), before);
    this.textIds = [...new Set([...this.#originalSentences.values()].map((each) => each.textId))];
  }

  #add(part, before) {
    part.number.forEach((number, place) => {
      const textId = valueAt(part.textId, place);
      const opensText = textId !== before?.textId || number <= before.number;
      const opensParagraph = Boolean(part.opensParagraph[place]);
      const skipped = opensText ? 0 : number - before.number - 1;
      before = { textId, number, opensText, opensParagraph, skipped };
      this.#originalSentences.set(this.originals.length, before);
      for (let at = part.firstToken[place]; at < part.firstToken[place + 1]; at++) {
        const [word, tag, by] = [part.word, part.tag, part.by].map((column) => valueAt(column, at));
        const [p, spaceAfter, origin] = [part.p[at], part.spaceAfter[at] > 0, this.originals.length];
        this.originals.push({ word, tag, by, p, spaceAfter, origin, part, at, sentence: null });
      }
    });
    for (const name of [...part.tag.values, ...part.candidateTag.values]) this.knowTag(name);
    return before;
  }

  /** Adds a tag if the settings lack it. A ditto tag, such as II31, is described by its unit's tag. */
  knowTag(name) {
    if (this.tags.has(name)) return;
    const [, unit, size, place] = name.match(/^(.+)([2-9])([1-9])$/) ?? [];
    const base = this.tags.get(unit);
    const gloss = base ? `${base.gloss}: word ${place} of ${size}` : "";
    this.tags.set(name, { kind: "", upos: "", ...base, name, gloss, examples: "" });
    this.offeredTags = [...this.offeredTags, this.tags.get(name)];
  }

  // Dividing. After `reset` or `reshape`, `findSentences` must be called.

  reset() {
    this.tokens = [...this.originals];
    this.#openers = new Set([...this.#originalSentences.keys()].map((at) => this.originals[at]));
  }

  /** Takes `{indexes, opens}` for a sentence break, or `{indexes, words}` for new words. */
  reshape({ indexes, opens, words, by }) {
    const first = this.tokens[indexes[0]];
    if (!words) return void this.#openers[opens ? "add" : "delete"](first);
    const { origin, part } = first;
    const made = words.map((word) => ({ ...word, tag: word.offered[0].tag, by, p: -1, origin, part }));
    this.tokens.splice(indexes[0], indexes.length, ...made);
    if (this.#openers.has(first)) this.#openers.add(made[0]);
  }

  findSentences() {
    this.sentences = [];
    let sentence;
    this.tokens.forEach((token, index) => {
      if (this.#openers.has(token)) {
        const isFirstPart = token.origin !== this.tokens[index - 1]?.origin;
        const original = isFirstPart && this.#originalSentences.get(token.origin);
        const { opensText = false, opensParagraph = false, skipped = 0 } = original || {};
        const textId = opensText ? original.textId : sentence.textId;
        const number = opensText ? original.number : sentence.number + 1 + skipped;
        sentence = { textId, number, opensText, opensParagraph, start: index, end: index };
        this.sentences.push(sentence);
      }
      token.sentence = sentence;
      sentence.end++;
    });
  }

  // Fields

  /** `others`, `lemma`, `upos`, or a reason's `why`, `whyMore` or `grounds`. A new word has none of them. */
  field(index, name) {
    const { part, at, offered } = this.tokens[index];
    return offered ? "" : valueAt(part[name], at);
  }

  /** Pairs of name and value. */
  layers(index) {
    const { part, at, offered } = this.tokens[index];
    const value = (column) => (offered ? "" : valueAt(column, at));
    return Object.entries(part.layers).map(([name, column]) => [name, value(column)]);
  }

  /** `{tag, p, removedBy}`: the tagger's choice, then the likeliest, then those struck out. */
  candidates(index) {
    const { part, at, offered, tag: chosen, p: chosenP } = this.tokens[index];
    if (offered) return offered;
    const byTag = new Map();
    for (let item = part.firstCandidate[at]; item < part.firstCandidate[at + 1]; item++) {
      const [tag, p] = [valueAt(part.candidateTag, item), part.candidateP[item]];
      const removedBy = valueAt(part.removedBy, item);
      // An output tagset may spell two candidates alike.
      const twin = byTag.get(tag);
      if (twin) byTag.set(tag, { tag, p: twin.p + p, removedBy: twin.removedBy && removedBy });
      else byTag.set(tag, { tag, p, removedBy });
    }
    const first = byTag.get(chosen) ?? { tag: chosen, p: chosenP, removedBy: "" };
    byTag.delete(chosen);
    const likelier = (a, b) => b.p - a.p || Boolean(a.removedBy) - Boolean(b.removedBy);
    return [first, ...[...byTag.values()].sort(likelier)];
  }
}
