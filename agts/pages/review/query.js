// The simple form of a query, as `agts search` reads it: `social care`, `_JJ _NN*`, `{take} * place`.
// A pattern is a function from the places where it may start, and a sentence, to those where it ends.

const QUERY_ITEM =
  /<\/?s>|\)(?:[?*+]|\{(?:\d+|\d*,\d*)\})?|(?:\\.|\[(?:\\.|[^\][\\\s])*\]|\{(?:\\.|[^{}\\\s])*\}|[^\s()|[\]{}<>\\])+|\S/gu;
const QUERY_WORD =
  /^(?:\{(?<lemma>(?:\\.|[^\\{}/])+)(?:\/(?<lemmaClass>[^{}]+))?\}|(?<word>(?:\\.|[^\\{}_])*?))(?::(?<flags>[cdCD]{1,2}))?(?:_(?:\{(?<wordClass>[^{}]+)\}|(?<tag>(?:\\.|[^\\{}_])+)))?$/u;
const WILDCARDS = { "?": ".", "*": ".*", "+": ".+" };
const REPEATS = { "": [1, 1], "?": [0, 1], "*": [0, Infinity], "+": [1, Infinity] };
/** CQPweb's short names for word classes, as those of Universal Dependencies. */
const CLASSES = {
  N: "[NOUN,PROPN]", SUBST: "[NOUN,PROPN]", V: "[VERB,AUX]", A: "ADJ", ART: "DET", PREP: "ADP",
  CONJ: "[CCONJ,SCONJ]", INT: "INTJ", INTERJ: "INTJ", STOP: "PUNCT", $: "PUNCT", UNC: "X",
};
/** Where a model may have divided a word: at hyphens, and before a clitic. */
const WORD_DIVISIONS = [/(?<=.)(n't|'(?:s|d|m|ll|re|ve)?)$/iu, /(?<=.)(-(?=.)|'s?$)/iu];

class QueryError extends Error {}

/** Turns `colo[u,]r*` into the regular expression `colo(?:u|)r.*`. */
function expressionOf(wildcards) {
  const pieces = wildcards.replace(/(?<!\\)\*+/g, "*").match(/\\.|\[(?:\\.|[^\]\\])*\]|./gu) ?? [];
  const expressions = pieces.map((piece) => {
    if (!/^\[.*\]$/.test(piece)) {
      return WILDCARDS[piece] ?? [...piece].at(-1).replace(/[\\^$.*+?()[\]{}|/]/, "\\$&");
    }
    const choices = piece.slice(1, -1).split(/(?<!\\),/);
    if (choices.length < 2) throw new QueryError(`${piece} has no alternatives; write colo[u,]r`);
    return `(?:${choices.map(expressionOf).join("|")})`;
  });
  return expressions.join("");
}

/** A test of a token, which tries each distinct value once. */
function condition(valueOf, wildcards, flags = "") {
  const plain = (text) => {
    const straight = text.replaceAll("’", "'").normalize("NFC");
    return flags.includes("d") ? straight.normalize("NFD").replace(/\p{M}/gu, "") : straight;
  };
  const pattern = new RegExp(`^${expressionOf(plain(wildcards))}$`, flags.includes("C") ? "su" : "isu");
  const verdicts = new Map();
  return (index) => {
    const value = valueOf(index);
    if (!verdicts.has(value)) verdicts.set(value, pattern.test(plain(shown(value))));
    return verdicts.get(value);
  };
}

const oneToken = (test) => (places, { end }) =>
  places.filter((at) => at < end && test(at)).map((at) => at + 1);
const inSeries = (parts) => (places, sentence) =>
  parts.reduce((reached, part) => (reached.length ? part(reached, sentence) : reached), places);
const anyOf = (parts) => (places, sentence) =>
  [...new Set(parts.flatMap((part) => part(places, sentence)))];

const repeated = (part, least, most) => (places, sentence) => {
  const ends = new Set(least ? [] : places);
  const longest = Math.min(most, least + sentence.end - sentence.start);
  for (let times = 1; times <= longest && places.length; times++) {
    places = part(places, sentence).filter((at) => !ends.has(at));
    if (times >= least) for (const at of places) ends.add(at);
  }
  return [...ends];
};

function wordPattern(item, work) {
  if (/^[*+]+$/.test(item)) return repeated(oneToken(() => true), item.split("+").length - 1, item.length);
  const { word, lemma, lemmaClass, wordClass, tag, flags } = item.match(QUERY_WORD)?.groups ?? {};
  const { corpus } = work;
  const wordOf = (index) => corpus.tokens[index].word;
  const lemmaOf = (index) => corpus.field(index, "lemma") || wordOf(index);
  const classOf = (index) => work.upos(index);
  const inClass = (name) => name && condition(classOf, CLASSES[name.toUpperCase()] ?? name);
  const tests = [
    word && condition(wordOf, word, flags),
    lemma && condition(lemmaOf, lemma, flags),
    tag && condition((index) => work.tag(index), tag),
    inClass(lemmaClass),
    inClass(wordClass),
  ].filter(Boolean);
  if (!tests.length || /^[[\]<>\\]$/.test(item)) {
    throw new QueryError(`${item} cannot be read; write word, word_TAG or {lemma}, with \\ before a sign`);
  }
  const whole = oneToken((index) => tests.every((test) => test(index)));
  if (tests.length > 1 || !word || /[[\\]/.test(word)) return whole;
  const ways = WORD_DIVISIONS.map((marks) => word.replaceAll("’", "'").split(marks).filter(Boolean));
  const runs = ways.filter((pieces) => pieces.length > 1);
  const run = (pieces) => inSeries(pieces.map((piece) => oneToken(condition(wordOf, piece, flags))));
  return runs.length ? anyOf([whole, ...runs.map(run)]) : whole;
}

/** Reads alternatives from the front of `items`, as far as a `)` or the end. */
function choicePattern(items, work) {
  const choices = [[]];
  while (items.length && items[0][0] !== ")") {
    const item = items.shift();
    if (item === "|") choices.push([]);
    else choices.at(-1).push(itemPattern(item, items, work));
  }
  if (choices.some((parts) => !parts.length)) {
    throw new QueryError("a word is missing; write \\ before a bracket or a bar in the text");
  }
  return choices.length > 1 ? anyOf(choices.map(inSeries)) : inSeries(choices[0]);
}

function itemPattern(item, items, work) {
  if (item === "<s>") return (places, { start }) => places.filter((at) => at === start);
  if (item === "</s>") return (places, { end }) => places.filter((at) => at === end);
  if (item !== "(") return wordPattern(item, work);
  const part = choicePattern(items, work);
  if (!items.length) throw new QueryError("a ( is never closed");
  const sign = items.shift().slice(1);
  const [least, most = least] = REPEATS[sign] ?? sign.slice(1, -1).split(",");
  return repeated(part, Number(least), most === "" ? Infinity : Number(most));
}

/** Each is `{start, end}`: the leftmost, as long as it can be, within a sentence. */
function matchesOf(query, work) {
  const items = query.match(QUERY_ITEM) ?? [];
  const pattern = choicePattern(items, work);
  if (items.length) throw new QueryError("a ) was never opened; write \\) for the sign itself");
  const matches = [];
  for (const sentence of work.corpus.sentences) {
    for (let start = sentence.start; start < sentence.end; ) {
      const end = pattern([start], sentence).reduce((a, b) => Math.max(a, b), start);
      if (end > start) matches.push({ start, end });
      start = Math.max(end, start + 1);
    }
  }
  return matches;
}
