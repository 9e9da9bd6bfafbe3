// Between the words on show and the places of a corpus file, which count each text's letters.

import { letterCount, unescaped } from "./review.js";

/** Gives each token's `{text, at}`, in a part whose first text begins at the letter `start`. */
export function placesOf({ tokens }, start) {
  let [text, next] = [tokens[0].sentence.textId, start];
  return tokens.map(({ word, sentence }) => {
    if (sentence.textId !== text) [text, next] = [sentence.textId, 0];
    const at = next;
    next += letterCount(word);
    return { text: unescaped(text), at };
  });
}

/** The token that a place names, by its letter or by its sentence and token; -1 if it is not on show. */
export function indexOf(corpus, start, { text, at = 0, sentence, token = 1 }) {
  if (sentence) {
    const own = corpus.sentences.find(({ textId, number }) => number === sentence && unescaped(textId) === text);
    return own ? Math.min(own.start + token, own.end) - 1 : -1;
  }
  return placesOf(corpus, start).findLastIndex((place) => place.text === text && place.at <= at);
}

/** The decisions that one of the review page's steps makes. Ask before the step is taken. */
export function decisionsOf(corpus, { text, at }, { indexes: [index], tag, words, opens }) {
  const decision = (kind, word, start = at) => ({ text, start, kind, word: unescaped(word) });
  const { word } = corpus.tokens[index];
  if (tag) return [{ ...decision("tag", word), tag: unescaped(tag) }];
  if (!words) return [decision(opens ? "break" : "no break", word)];
  return words.map((each, place) => decision("word", each.word, place ? at + letterCount(words[0].word) : at));
}
