// Starts the app.

import { valuesOf } from "./forms.js";
import { address, setUpFrame, showAddress } from "./frame.js";
import { byId } from "./review.js";
import { decisionsSaved } from "./saving.js";
import "./screens.js";
import { app, ask, fetchFile, reporting, tell } from "./server.js";

function setUpDownload() {
  const form = byId("download-form");
  form.onchange = () => (byId("as-zip").hidden = app.state.files < 2 || form.elements.format.value === "corpus");
  byId("open-download").onclick = () => {
    form.onchange();
    byId("download").showModal();
  };
  form.onsubmit = reporting(async ({ submitter }) => {
    if (!submitter.value) return;
    tell([]);
    if (!(await decisionsSaved())) return tell(["The download would lack the decisions that are not saved yet."], true);
    await fetchFile("download", { ...valuesOf(form), as_zip: form.elements.as_zip.checked && !byId("as-zip").hidden });
  });
}

reporting(async () => {
  app.choices = await ask("GET", "choices");
  const { opened } = app.choices;
  if (!location.hash) history.replaceState(null, "", address(opened ? "read" : "texts", {}, opened));
  setUpFrame();
  setUpDownload();
  await showAddress();
})();
