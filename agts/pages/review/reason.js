// The selected word's reason: its sentences, a bar for each ground, and those words lit in the text.

/** The margin, in tenths of a natural logarithm, that fills a bar: odds of about 400 to 1. */
const FULL_BAR = 60;

function reasonText(work, index) {
  const { corpus } = work;
  const { by, tag } = corpus.tokens[index];
  const [why, more] = ["why", "whyMore"].map((name) => corpus.field(index, name));
  const verdict = work.verdict(index);
  if (by === SPLIT || by === JOINED) {
    return `This word was ${by} in review, ${verdict ? "and you chose its tag" : "so check its tag"}.`;
  }
  if (verdict === CORRECTED) {
    if (why) return `You chose this tag. The tagger had thought: ${why[0].toLowerCase()}${why.slice(1)}`;
    const old = by === CORRECTED ? corpus.field(index, "others").split(" ")[0] : tag;
    return old ? `You chose this tag. The tagger had thought it ${shown(old)}.` : "You chose this tag.";
  }
  if (verdict) return `You confirmed this tag. ${why}`.trim();
  return `${why} ${more}`.trim() || (by ? `Decided by: ${shown(by)}.` : "The file does not say.");
}

/** Each is `{label, at, margin}`. Only a word has `at`, and a rule's or a phrase's no `margin`. */
function groundsOf(corpus, index) {
  const { origin, sentence } = corpus.tokens[index];
  return corpus.field(index, "grounds").split(" ").filter(Boolean).map((item) => {
    const [name, tenths] = item.split(":");
    const [offset, margin] = [Number(name), tenths && Number(tenths)];
    if (Number.isNaN(offset)) return { label: name.replaceAll("_", " "), at: -1, margin };
    // A distance counts the words as they were tagged, before any was split or joined.
    const token = corpus.originals[origin + offset];
    const label = offset ? `“${shown(token?.word ?? "")}”` : "the word itself";
    return { label, at: corpus.tokens.indexOf(token, sentence.start), margin };
  });
}

function drawBar(node, margin = FULL_BAR) {
  node.dataset.ground = margin < 0 ? "against" : "for";
  node.style.setProperty("--ground", Math.min(Math.abs(margin) / FULL_BAR, 1));
}

function groundRow({ label, at, margin }) {
  const odds = Math.exp(Math.abs(margin) / 10);
  const times = odds > 1000 ? "1,000+" : odds.toLocaleString("en", { maximumSignificantDigits: 2 });
  const side = margin < 0 ? "against" : "for";
  const row = element("li", "", element("span", "", label), element("i"), `×${times} ${side}`);
  row.title = `This makes the tagger’s choice ${times} times ${margin < 0 ? "less" : "more"} likely`;
  if (at >= 0) row.dataset.goTo = at;
  drawBar(row, margin);
  return row;
}

function showReason(work, index) {
  const grounds = groundsOf(work.corpus, index);
  byId("why").textContent = reasonText(work, index);
  byId("weights").replaceChildren(...grounds.filter(({ margin }) => margin).map(groundRow));
  const text = byId("sheet");
  for (const node of text.querySelectorAll("[data-ground]")) delete node.dataset.ground;
  for (const { at, margin } of grounds) {
    const node = margin !== 0 && text.querySelector(`[data-index="${at}"]`);
    if (node) drawBar(node, margin);
  }
}
