// The page as a file of its own: its text is in the page, and its work is kept by the browser.

function pageName() {
  const name = location.pathname.split("/").pop().replace(/(\.corrected)?\.html?$/i, "") || "text";
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function start(text) {
  const [first, ...more] = text.textIds.map(shown);
  const name = more.length ? `${first} and ${more.length} more` : first;
  document.title = `${name} · agts review`;
  byId("title").textContent = byId("title").title = name;
  const key = `agts-review-1-${text.fingerprint}`;
  const notKept = "This browser cannot keep your work, so a reload would lose it. Save before you leave.";
  openReview(text, {
    read: () => browserStorage.read(key),
    write(kept) {
      work.warning = browserStorage.write(key, kept) ? "" : notKept;
    },
    find: findInPage,
    save() {
      const file = `${pageName()}.corrected.tsv`;
      download(new Blob([work.verticalFile()], { type: "text/tab-separated-values" }), file);
      work.markSaved();
      showProgress(work);
      say(`${file} was sent to your downloads.`);
    },
  });
  addEventListener("storage", (event) => event.key === key && restoreWork());
  addEventListener("beforeunload", (event) => {
    if (work.warning && !work.isSaved) event.preventDefault();
  });
}

const blocks = (kind) => [...document.querySelectorAll(`script.${kind}`)].map((each) => each.textContent);
const text = new Corpus(JSON.parse(blocks("settings")[0]), blocks("part"));
if (text.originals.length) start(text);
else byId("sheet").replaceChildren(element("p", "notice", "The input has no words to review."));
