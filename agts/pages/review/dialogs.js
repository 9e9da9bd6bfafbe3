// Choosing any tag of the tagset, by its name or by what it means; and where to split a word.

/** Lower is better: the name, its beginning, the kind, an example, then the description. */
function rank({ name, gloss, kind, examples }, query) {
  const tests = [
    name.toLowerCase() === query,
    name.toLowerCase().startsWith(query),
    kind.toLowerCase() === query,
    examples.toLowerCase().split(/,? /).includes(query),
    query.split(/\s+/).every((word) => `${gloss} ${kind}`.toLowerCase().includes(word)),
  ];
  return tests.indexOf(true);
}

class Picker {
  #matches = [];
  #current = 0;

  constructor(onChoice) {
    this.onChoice = onChoice;
    byId("filter").addEventListener("input", () => this.#filter());
    byId("filter").addEventListener("keydown", (event) => this.#key(event));
    byId("picker").addEventListener("click", ({ target }) => {
      const choice = target.closest(".choice");
      if (choice) this.#choose(choice.dataset.tag);
      else if (target === byId("picker")) byId("picker").close();
    });
  }

  open(word, tags) {
    this.tags = tags;
    byId("filter").value = "";
    byId("filter").placeholder = `Tag for “${shown(word)}”: type its name or meaning`;
    byId("picker").showModal();
    this.#filter();
  }

  /** A tag for one word of a phrase, such as RR21, if that is what is typed and the tags are C7's. */
  #ditto(query) {
    const [, unit, size, place] = query.toUpperCase().match(/^([A-Z]\w+)([2-9])([1-9])$/) ?? [];
    const base = this.tags.find(({ name }) => name === unit);
    const isListed = this.tags.some(({ name }) => name.toLowerCase() === query);
    if (!base || isListed || place > size || !this.tags.some(({ name }) => name === "RR")) return [];
    return [{ ...base, name: unit + size + place, gloss: `${base.gloss}: word ${place} of ${size}`, examples: "" }];
  }

  #filter() {
    const query = byId("filter").value.trim().toLowerCase();
    this.#matches = [...this.tags, ...this.#ditto(query)]
      .filter((tag) => rank(tag, query) >= 0)
      .sort((a, b) => rank(a, query) - rank(b, query));
    const rows = this.#matches.map(({ name, gloss, examples }, place) => {
      const cells = [element("strong", "", shown(name)), element("span", "", gloss)];
      const row = element("div", "choice", ...cells, element("small", "", examples));
      row.id = `choice-${place}`;
      row.dataset.tag = name;
      row.setAttribute("role", "option");
      return row;
    });
    byId("choices").replaceChildren(...(rows.length ? rows : ["No tag matches."]));
    // With nothing typed, a stray Enter must not give the first tag of the list.
    this.#highlight(query ? 0 : -1);
  }

  #highlight(place) {
    this.#current = place;
    const rows = [...byId("choices").children];
    rows.forEach((row, at) => row.setAttribute("aria-selected", at === place));
    byId("filter").setAttribute("aria-activedescendant", `choice-${place}`);
    rows[Math.max(place, 0)]?.scrollIntoView({ block: "nearest" });
  }

  #key(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const match = this.#matches[this.#current];
    const last = this.#matches.length - 1;
    if (step) this.#highlight(Math.min(Math.max(this.#current + step, 0), last));
    else if (event.key !== "Enter") return;
    else if (match) this.#choose(match.name);
    event.preventDefault();
    event.stopPropagation();
  }

  #choose(tag) {
    byId("picker").close();
    this.onChoice(tag);
  }
}

/** Shows a word's letters with a button in each gap, and tells `onCut` which one is pressed. */
function askWhereToSplit(letters, onCut) {
  const spelt = (some) => shown(some.join(""));
  const gaps = [];
  const pieces = letters.flatMap((letter, cut) => {
    const [left, right] = [letters.slice(0, cut), letters.slice(cut)];
    const shownLetter = element("span", "", shown(letter));
    if (!spelt(left).trim() || !spelt(right).trim()) return shownLetter;
    const gap = element("button");
    gap.title = gap.ariaLabel = `${spelt(left.slice(-20))} | ${spelt(right.slice(0, 20))}`;
    gap.onclick = () => {
      byId("splitter").close();
      onCut(cut);
    };
    const place = gaps.push(gap) - 1;
    gap.onkeydown = ({ key }) => gaps[place + { ArrowLeft: -1, ArrowRight: 1 }[key]]?.focus();
    return [gap, shownLetter];
  });
  byId("letters").replaceChildren(...pieces);
  byId("splitter").showModal();
}
