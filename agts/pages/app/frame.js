// Screens and their addresses. `#CORPUS/SCREEN?SETTINGS` says all that is on show.

import { byId, counted, element } from "./review.js";
import { app, ask, reporting, stopWork, tell } from "./server.js";
import { decisionsSaved, takeUpUnsaved } from "./saving.js";

const STEPS = { texts: "Texts", read: "Read", search: "Search", count: "Count" };
/** The settings that go along from one tab of a step to another. */
const SHARED = ["query", "query_list", "where", "by"];

const screens = new Map();
let [turn, shownLast, prepared] = [0, "", ""];

/**
 * Adds a screen, whose HTML is `<section id="NAME-screen" class="screen" hidden>`.
 * It is a `tab` of a `step`; with no `tab` it is reached only by links. `setUp()` is called once,
 * and `show(settings)` whenever the address names it. Settings are strings, but `where` is a list.
 */
export function addScreen({ name, step = name, tab, setUp, show }) {
  screens.set(name, { name, step, tab, setUp, show });
}

/** The address of a screen. Settings that are empty or false are left out, and true is "1". */
export function address(screen, settings = {}, corpus = app.corpus) {
  const pairs = Object.entries(settings).flatMap(([name, value]) =>
    [value].flat().filter(Boolean).map((each) => [name, each === true ? "1" : each]),
  );
  return `#${encodeURIComponent(corpus)}/${screen}${pairs.length ? "?" : ""}${new URLSearchParams(pairs)}`;
}

function parsed(hash) {
  const [, corpus = "", name = "", query = ""] = hash.match(/^#([^/]*)\/?([^?]*)\??(.*)/) ?? [];
  const given = new URLSearchParams(query);
  const settings = { ...Object.fromEntries(given), where: given.getAll("where") };
  return { corpus: new URLSearchParams(`c=${corpus}`).get("c"), name, settings };
}

/** Shows a screen, even if it is on show already. Any message stays. */
export function go(screen, settings, corpus) {
  const wanted = address(screen, settings, corpus);
  if (wanted !== location.hash) history.pushState(null, "", wanted);
  return showAddress();
}

/** Puts a setting into the address without showing the screen again, so that a reload keeps it. */
export function noteSettings(changes) {
  const { name, settings } = parsed(location.hash);
  history.replaceState(null, "", address(name, { ...settings, ...changes }));
  sessionStorage.setItem(`${app.corpus}/${name}`, location.hash);
}

const lastAddress = (name) => sessionStorage.getItem(`${app.corpus}/${name}`) ?? address(name);

function link(label, href, isCurrent) {
  return Object.assign(element("a", "", label), { href, ariaCurrent: isCurrent ? "page" : null });
}

function tabAddress(name, settings) {
  const shared = SHARED.filter((each) => settings[each] !== undefined).map((each) => [each, settings[each]]);
  const { query_list: _, ...own } = parsed(lastAddress(name)).settings;
  return address(name, { ...own, ...Object.fromEntries(shared) });
}

export function showSummary() {
  const { state } = app;
  byId("summary").replaceChildren(...(state ? [element("b", "", state.name), ` · ${sizeOf(state)} · ${state.tagsLabel}`] : []));
}

function showFrame(screen, settings) {
  const { state } = app;
  const steps = Object.entries(STEPS).map(([step, label]) => {
    const made = link(label, lastAddress(step), step === screen.step);
    made.dataset.step = step;
    if (!state?.tokens && step !== "texts") made.removeAttribute("href");
    return made;
  });
  byId("step-links").replaceChildren(...steps);
  const tabs = [...screens.values()].filter(({ step, tab }) => tab && step === screen.step);
  byId("tabs").replaceChildren(...tabs.map(({ name, tab }) => link(tab, tabAddress(name, settings), name === screen.name)));
  byId("tabs").hidden = tabs.length < 2;
  for (const name of screens.keys()) byId(`${name}-screen`).hidden = name !== screen.name;
  showSummary();
  byId("home").classList.toggle("leaves", Boolean(state));
  byId("open-download").hidden = !state?.tokens;
  document.title = state ? `${state.name} · agts` : "agts";
}

export function sizeOf({ texts, tokens }) {
  return `${counted(texts, "text")}, ${counted(tokens, "token")}`;
}

/** Shows what the address names, once every decision so far has been saved, or has failed to be. */
export const showAddress = reporting(async () => {
  const [own, { corpus, name, settings }] = [++turn, parsed(location.hash)];
  stopWork();
  await decisionsSaved();
  if (corpus !== app.corpus) {
    Object.assign(app, { corpus, state: null });
    takeUpUnsaved();
    await decisionsSaved();
  }
  try {
    const state = corpus ? await ask("GET", "state") : null;
    if (own !== turn) return;
    app.state = state;
  } catch (error) {
    if (error.status === 404 || error.status === 400) {
      history.replaceState(null, "", address("texts", {}, ""));
      await showAddress();
    }
    throw error;
  }
  const screen = (app.state?.tokens && screens.get(name)) || screens.get("texts");
  if (screen.tab) sessionStorage.setItem(`${corpus}/${screen.name}`, location.hash);
  showFrame(screen, settings);
  if (`${corpus}/${screen.name}` !== shownLast) byId(`${screen.name}-screen`).scrollTop = 0;
  shownLast = `${corpus}/${screen.name}`;
  await screen.show(settings);
  if (app.state?.tokens && corpus !== prepared && !screen.tab) ask("POST", "prepare").catch(() => {});
  prepared = corpus;
});

export function setUpFrame() {
  for (const screen of screens.values()) screen.setUp?.();
  addEventListener("hashchange", () => {
    tell([]);
    showAddress();
  });
  byId("dismiss").onclick = () => tell([]);
}
