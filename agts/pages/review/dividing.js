// Splitting and joining words and sentences. Each function gives a step for `Work.take`.

const unguarded = (field) => (field === "\\---" ? "---" : field);
const guarded = (word) => (word === "---" ? "\\---" : word);

/** The letters of a word, between which it can be split. An escape or an emoji is one letter. */
function lettersOf(field) {
  const graphemes = new Intl.Segmenter();
  return unguarded(field)
    .split(/(\\(?:[\\tnr]|x[0-9a-f]{2}|u[0-9a-f]{4}))/)
    .flatMap((piece, at) => (at % 2 ? piece : [...graphemes.segment(piece)].map((g) => g.segment)));
}

/** A word or a tag as it is in the text, with no escapes. */
function unescaped(field) {
  const short = { "\\": "\\", t: "\t", n: "\n", r: "\r" };
  const plain = (_, code) => short[code] ?? String.fromCharCode(parseInt(code.slice(1), 16));
  return unguarded(field).replace(/\\([\\tnr]|x[0-9a-f]{2}|u[0-9a-f]{4})/g, plain);
}

/** How far a word moves a place in a corpus file: its characters, less what Python calls spaces. */
const letterCount = (field) => [...unescaped(field).replace(/[^\S\ufeff]|[\x1c-\x1f\x85]/g, "")].length;

/** Splits a word before its letter `cut`. A space there belongs to neither part. */
function splitStep(corpus, index, cut) {
  const { word, spaceAfter } = corpus.tokens[index];
  const letters = lettersOf(word);
  const [left, right] = [letters.slice(0, cut).join(""), letters.slice(cut).join("")];
  const words = [
    { word: guarded(left.trimEnd()), spaceAfter: /\s$/.test(left) || /^\s/.test(right) },
    { word: guarded(right.trimStart()), spaceAfter },
  ];
  const note = `“${shown(word)}” split into “${shown(words[0].word)}” and “${shown(words[1].word)}”`;
  return { indexes: [index], words, by: SPLIT, note };
}

/** Joins a word to the next. A space between them stays, so the text itself never changes. */
function joinStep(corpus, index) {
  const [first, second] = corpus.tokens.slice(index, index + 2);
  const word = guarded(unguarded(first.word) + (first.spaceAfter ? " " : "") + unguarded(second.word));
  const words = [{ word, spaceAfter: second.spaceAfter }];
  return { indexes: [index, index + 1], words, by: JOINED, note: `“${shown(word)}” joined` };
}

/** Starts a sentence at a word, or joins the sentence that starts there to the one before. */
function breakStep(corpus, index) {
  const { word, sentence } = corpus.tokens[index];
  const opens = index !== sentence.start;
  const note = opens ? `A sentence starts at “${shown(word)}”` : "Two sentences joined";
  return { indexes: [index], opens, note };
}

/** Until a tagger is asked: a new word's tags elsewhere in the text, then those of the old words. */
function tagsInText(work, { indexes, words }) {
  return words.map(({ word }) => {
    const [lower, uses] = [word.toLowerCase(), new Map()];
    work.corpus.tokens.forEach((token, index) => {
      if (token.word.toLowerCase() !== lower) return;
      uses.set(work.tag(index), (uses.get(work.tag(index)) ?? 0) + 1);
    });
    const commonest = [...uses.keys()].sort((a, b) => uses.get(b) - uses.get(a));
    const tags = new Set([...commonest, ...indexes.map((index) => work.tag(index))]);
    return [...tags].map((tag) => ({ tag, p: -1 }));
  });
}
