// Find, in the page that stands alone. The app asks its server instead.

/** The runs of tokens that are spelt just like some text, however that is spaced: `However, the`. */
function asSpelt(text) {
  const bare = (words) => words.replace(/\s/g, "").replaceAll("’", "'").toLowerCase();
  const [wanted, words] = [bare(text), corpus.tokens.map(({ word }) => bare(shown(word)))];
  const matches = [];
  for (let start = 0; start < words.length; start++) {
    let [end, length] = [start, 0];
    while (end < words.length && length < wanted.length && wanted.startsWith(words[end], length)) {
      length += words[end++].length;
    }
    if (length === wanted.length) matches.push({ start, end });
  }
  return matches;
}

/** The query's matches; or failing that, the tokens that are spelt just like it, such as `(`. */
function found(query) {
  try {
    const matches = /^[?*+]$/.test(query) ? [] : matchesOf(query, work);
    return matches.length ? matches : asSpelt(query);
  } catch (error) {
    const matches = asSpelt(query);
    if (matches.length) return matches;
    throw error;
  }
}

function findInPage(query, step) {
  let matches;
  try {
    matches = found(query);
  } catch (error) {
    if (error instanceof QueryError) return say(`Find: ${error.message}.`);
    throw error;
  }
  if (!matches.length) return say(`“${query}” is not in the text.`);
  const { selected } = work.place;
  const match =
    step > 0
      ? (matches.find(({ start }) => start > selected) ?? matches[0])
      : (matches.findLast(({ end }) => end <= selected) ?? matches.at(-1));
  select(match.start, match.end);
  say(`“${query}”: ${matches.indexOf(match) + 1} of ${matches.length}. F finds the next.`);
}
