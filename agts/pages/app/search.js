// The third step: a concordance, each of whose lines leads to its place in the text.

import { answered, fill, offerDownloads, offerSubsets, remember, remembered, valuesOf } from "./forms.js";
import { byId, counted, element, percent } from "./review.js";
import { app, askAtLength, reporting } from "./server.js";

const DOUBTFUL = 0.9;
const form = byId("search-form");
/** The form's values behind the hits on show, with `first`; and how many hits make a page. */
let [asked, pageSize] = [null, 0];
/** The address of the hit that was last reviewed, so that going back returns to its line. */
let visited = "";

function hitRow({ text, sentence, token, left, match, right, tags, p, section, first_token }) {
  const start = first_token + token - 1;
  const href = `#${app.key}/read/${section}/${start}/${start + tags.split(" ").length}`;
  const link = Object.assign(element("a", "", match), { href, title: "Review this in the text" });
  const place = element("td", "place", `${text}: ${sentence}`);
  place.title = `${text}, sentence ${sentence}`;
  const row = element(
    "tr",
    "",
    place,
    element("td", "left", element("div", "", element("span", "", left))),
    element("td", "match", link),
    element("td", "right", right),
    element("td", "tags", tags),
    element("td", p !== null && p < DOUBTFUL ? "sure unsure" : "sure", p === null ? "" : percent(p * 1000)),
  );
  link.onclick = () => void (visited = href);
  row.classList.toggle("visited", href === visited);
  // Selecting a line's words, to copy them, is not a click on it.
  row.onclick = ({ target }) => {
    if (target !== link && getSelection().isCollapsed) link.click();
  };
  return row;
}

async function search(first = 0) {
  remember(form);
  const values = { ...valuesOf(form), first };
  if (!values.query.trim()) return;
  const request = askAtLength("Searching", "search", values);
  const answer = await answered(request, byId("search-problem"), byId("search-results"));
  if (!answer) return;
  const { hits, total, texts } = answer;
  if (first && !hits.length) return search();
  [asked, pageSize] = [values, answer.pageSize];
  byId("hit-count").textContent = total ? `${counted(total, "hit")} in ${counted(texts, "text")}` : "No hits";
  byId("hit-range").textContent = `${first + 1}–${first + hits.length}`;
  byId("earlier-hits").disabled = !first;
  byId("later-hits").disabled = first + hits.length >= total;
  byId("pager").hidden = total <= pageSize;
  for (const id of ["hits", "count-hits", "search-downloads"]) byId(id).hidden = !total;
  byId("hits").tBodies[0].replaceChildren(...hits.map(hitRow));
}

/** Searches again on each visit, since the text may have been corrected. */
export async function showSearch() {
  offerSubsets(form.elements.where);
  fill(form, remembered(form) ?? {});
  form.elements.query.focus({ preventScroll: true });
  await search(asked?.first);
  byId("hits").querySelector(".visited")?.scrollIntoView({ block: "nearest" });
}

export function setUpSearch(onCount) {
  form.onsubmit = reporting((event) => {
    event.preventDefault();
    return search();
  });
  form.onchange = ({ target }) => target.matches("select") && reporting(search)();
  for (const button of byId("examples").querySelectorAll("button")) {
    button.prepend(element("code", "", button.dataset.query), " ");
    button.onclick = () => {
      form.elements.query.value = button.dataset.query;
      form.requestSubmit();
    };
  }
  const turn = (pages) => {
    fill(form, asked);
    return search(asked.first + pages * pageSize);
  };
  byId("earlier-hits").onclick = reporting(() => turn(-1));
  byId("later-hits").onclick = reporting(() => turn(1));
  byId("count-hits").onclick = () => onCount(asked);
  offerDownloads(byId("search-downloads"), "search", () => asked);
}
