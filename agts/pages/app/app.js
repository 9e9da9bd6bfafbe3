// The frame around the steps. The address, `#KEY/STEP/...`, says what is on show.

import { setUpCount, showCount } from "./count.js";
import { listenForFiles } from "./files.js";
import { valuesOf } from "./forms.js";
import { correctionsSent, showSection } from "./read.js";
import { byId, download } from "./review.js";
import { setUpSearch, showSearch } from "./search.js";
import { app, ask, fetchFile, reporting, tell } from "./server.js";
import { setUpTexts, showTexts, summaryOf } from "./texts.js";

const KEY = /^[0-9a-f-]{36}$/;
/** What Search has asked Count to show. */
let toCount = null;

const STEPS = {
  texts: showTexts,
  read: (place) => showSection(place.map(Number), { onChange: markCorrected, onSave: offerDownload }),
  search: showSearch,
  count() {
    const wanted = toCount;
    toCount = null;
    return showCount(wanted);
  },
};

function showFrame(step) {
  const { corpus, settings, isDownloaded } = app.state;
  for (const link of document.querySelectorAll("nav a")) {
    const name = link.dataset.step;
    if (corpus || name === "texts") link.href = `#${app.key}/${name}`;
    else link.removeAttribute("href");
    if (!step) continue;
    link.ariaCurrent = name === step ? "page" : null;
    byId(`${name}-step`).hidden = name !== step;
  }
  const { label } = app.choices.tags[settings.tags];
  byId("summary").textContent = corpus ? `${summaryOf(corpus)} · ${label}` : "";
  document.title = corpus ? `${corpus.sections[0]} · agts` : "agts";
  const button = byId("open-download");
  button.disabled = !corpus;
  button.textContent = isDownloaded ? "Download" : "Download •";
  button.title = isDownloaded ? "" : "Some corrections have not been downloaded";
}

function markCorrected() {
  app.state.isDownloaded = false;
  showFrame();
}

/** Given the `work` of a page whose server has gone, it saves that at once. */
function offerDownload(work) {
  if (work) return download(new Blob([work.verticalFile()]), "text.corrected.tsv");
  byId("as-zip").hidden = app.state.corpus.files < 2;
  byId("download").showModal();
}

async function show() {
  const [key, asked, ...place] = location.hash.slice(1).split("/");
  if (key !== app.key) return location.reload();
  await correctionsSent();
  app.state = await ask("GET", app.key);
  const step = app.state.corpus && Object.hasOwn(STEPS, asked) ? asked : "texts";
  showFrame(step);
  if (!app.state.corpus && asked && asked !== step) {
    tell(["The app has been restarted, and no longer has those texts. Add them again."]);
  }
  await STEPS[step](place);
}

/** Goes to a step, and keeps any message that is on show. */
function go(step) {
  history.pushState(null, "", `#${app.key}/${step}`);
  return reporting(show)();
}

async function start() {
  const [key] = location.hash.slice(1).split("/");
  app.key = KEY.test(key) ? key : crypto.randomUUID();
  if (app.key !== key) history.replaceState(null, "", `#${app.key}/texts`);
  [app.choices, app.state] = await Promise.all([ask("GET", "choices"), ask("GET", app.key)]);

  setUpTexts(() => {
    const { failures, messages } = app.state.corpus;
    tell([...failures.map((failure) => `Left out: ${failure}`), ...messages], failures.length > 0);
    return go("read/0");
  });
  setUpSearch(({ query, where }) => {
    toCount = { of: "query", queries: `hits = ${query}`, where };
    go("count");
  });
  setUpCount();
  listenForFiles(() => byId("texts-step").hidden && go("texts"));
  addEventListener("hashchange", () => {
    tell([]);
    reporting(show)();
  });
  byId("dismiss").onclick = () => tell([]);
  byId("open-download").onclick = () => offerDownload();
  byId("download-form").onsubmit = reporting(async ({ target, submitter }) => {
    if (!submitter.value) return;
    await correctionsSent();
    await fetchFile("download", valuesOf(target));
    app.state.isDownloaded = true;
    showFrame();
  });
  await show();
}

reporting(start)();
