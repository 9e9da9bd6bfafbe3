// The text, running or vertical. It is cut into blocks, and only those near the window are drawn.

const BLOCK_TOKENS = 200;
const TOSS_UP = 600;
/** Pixels a token, for a block that has not been drawn yet. */
const HEIGHT = { text: 3.2, tags: 5, vertical: 26.5 };
const COLUMNS = ["place", "word", "tag", "p", "others", "decided by"];

class Sheet {
  #blocks = [];
  #blockOf = new Map();
  /** By token, for the blocks that are drawn. */
  #nodes = new Map();
  #observer;
  /** The tokens of the match that was last found. */
  #marked = [];

  constructor(main, work) {
    this.main = main;
    this.work = work;
    this.corpus = work.corpus;
    this.#observer = new IntersectionObserver((entries) => this.#follow(entries), {
      root: main,
      rootMargin: "100% 0px",
    });
  }

  close() {
    this.#observer.disconnect();
    this.#observer.takeRecords();
  }

  #cutBlocks() {
    this.#blocks = [];
    this.#blockOf.clear();
    this.#nodes.clear();
    let start = 0;
    for (const { end } of this.corpus.sentences) {
      while (end - start > 4 * BLOCK_TOKENS) start = this.#addBlock(start, start + BLOCK_TOKENS);
      const isLast = end === this.corpus.tokens.length;
      if (end - start >= BLOCK_TOKENS || isLast) start = this.#addBlock(start, end);
    }
  }

  #addBlock(start, end) {
    const block = { start, end, node: element("div", "block"), isDrawn: false };
    this.#blocks.push(block);
    this.#blockOf.set(block.node, block);
    return end;
  }

  /** Starts afresh in the view that the work names. */
  layOut() {
    const { view } = this.work.place;
    this.close();
    this.#cutBlocks();
    this.main.dataset.view = view;
    this.main.replaceChildren();
    if (view === "vertical") {
      const names = COLUMNS.map((name) => element("span", "", name));
      this.main.append(element("div", "block columns", element("div", "row", ...names)));
    }
    for (const block of this.#blocks) {
      this.#erase(block, (block.end - block.start) * HEIGHT[view]);
      this.main.append(block.node);
      this.#observer.observe(block.node);
    }
  }

  /** Starts afresh, and leaves the word at `index` where it was in the window. */
  layOutAround(index) {
    const topOf = () => this.#nodes.get(index)?.getBoundingClientRect().top;
    const before = topOf();
    this.layOut();
    this.reveal(index);
    if (before !== undefined) this.main.scrollTop += topOf() - before;
  }

  mark(start, end) {
    const before = this.#marked;
    this.#marked = Array.from({ length: end - start }, (_, at) => start + at);
    this.refresh([...before, ...this.#marked]);
  }

  /** Brings the words up to date; all that are drawn, if none are named. */
  refresh(indexes = this.#nodes.keys()) {
    for (const index of indexes) {
      if (this.#nodes.has(index)) this.#fill(this.#nodes.get(index), index);
    }
  }

  /** Scrolls only if the word is near an edge, so that the eye keeps its place. */
  reveal(index) {
    const at = this.#blocks.findIndex((block) => index < block.end);
    for (const block of this.#blocks.slice(Math.max(at - 2, 0), at + 3)) this.#draw(block);
    const word = this.#nodes.get(index).getBoundingClientRect();
    const { top, height } = this.main.getBoundingClientRect();
    if (word.top < top + 0.1 * height || word.bottom > top + 0.82 * height) {
      this.main.scrollTop += word.top - top - 0.3 * height;
    }
  }

  #follow(entries) {
    for (const { target, isIntersecting, boundingClientRect } of entries) {
      const block = this.#blockOf.get(target);
      const { selected } = this.work.place;
      const holdsSelected = block.start <= selected && selected < block.end;
      if (isIntersecting) this.#draw(block);
      else if (block.isDrawn && !holdsSelected) this.#erase(block, boundingClientRect.height);
    }
  }

  #erase(block, height) {
    for (let index = block.start; block.isDrawn && index < block.end; index++) {
      this.#nodes.delete(index);
    }
    block.isDrawn = false;
    block.node.style.height = `${height}px`;
    block.node.replaceChildren();
  }

  #draw(block) {
    if (block.isDrawn) return;
    const isVertical = this.work.place.view === "vertical";
    let line = block.node;
    for (let index = block.start; index < block.end; index++) {
      const { sentence } = this.corpus.tokens[index];
      const opens = index === sentence.start;
      if (opens && sentence.opensText) block.node.append(element("h2", "", shown(sentence.textId)));
      if (!isVertical && (opens || index === block.start)) {
        line = block.node.appendChild(element("div", "sentence"));
        line.classList.toggle("paragraph", opens && sentence.opensParagraph);
        if (opens) line.dataset.number = sentence.number;
      }
      const node = element(isVertical ? "div" : "span");
      node.dataset.index = index;
      this.#nodes.set(index, node);
      this.#fill(node, index);
      if (isVertical) line.append(node);
      else this.#addToLine(line, node, index);
    }
    block.isDrawn = true;
    block.node.style.height = "";
    // Observing afresh reports the block even if it is out of sight, so that it is erased again.
    this.#observer.unobserve(block.node);
    this.#observer.observe(block.node);
  }

  /** Tokens with no space between them stay on one line, if they fit. */
  #addToLine(line, node, index) {
    if (!line.lastElementChild || this.corpus.tokens[index - 1].spaceAfter) {
      line.append(" ", element("span", "chunk"));
    }
    line.lastElementChild.append(node);
  }

  #fill(node, index) {
    const { tag: given, by, p, sentence, offered } = this.corpus.tokens[index];
    // A word that came corrected has the tag that it replaced first among its others.
    const oldTag = (by === CORRECTED && this.corpus.field(index, "others").split(/[@%]? |[@%]$/)[0]) || given;
    const fields = this.work.fields(index);
    const isMarked = this.work.place.hasMarks && this.work.isDoubtful(index);
    const state = this.work.verdict(index) || (isMarked ? "doubtful" : "");
    const isTossUp = state === "doubtful" && p < TOSS_UP;
    const word = element("b", "", shown(fields.word));
    const tag = element("i", "", shown(fields.tag));
    if (state === "doubtful") tag.append(isTossUp ? "??" : "?");
    else if (fields.tag !== oldTag && !offered) tag.prepend(element("s", "", shown(oldTag)), " ");
    else if (state) tag.prepend("✓");

    if (this.work.place.view === "vertical") {
      const cell = (text) => element("span", "", shown(text));
      const place = cell(`${sentence.number}:${index - sentence.start + 1}`);
      node.replaceChildren(place, word, tag, ...[fields.p, fields.others, fields.by].map(cell));
      node.className = `row ${state}`;
      node.classList.toggle("opening", index === sentence.start && !sentence.opensText);
    } else {
      node.replaceChildren(word, tag);
      node.className = `w ${state}`;
    }
    node.classList.toggle("toss-up", isTossUp);
    node.classList.toggle("selected", index === this.work.place.selected);
    node.classList.toggle("found", this.#marked.includes(index));
    node.title = `${shown(fields.tag)} ${this.corpus.tags.get(fields.tag)?.gloss ?? ""}`;
    node.dataset.kind = kindOf(this.work, index);
    fade(node);
  }
}
