// The browser's part is small: it holds the link, sends the user's actions, and shows the reply.
import { watchCharts } from "./charts.mjs";
import { listenToControls } from "./controls.mjs";
import { loadLanguages } from "./language.mjs";
import { send, startSession } from "./session.mjs";
import { listenToTools } from "./tools.mjs";
import { listenToFiles } from "./upload.mjs";

function start() {
  const page = document.getElementById("page");
  if (!page) return setTimeout(start, 10); // Dash has not rendered yet
  loadLanguages(JSON.parse(page.dataset.languages));
  listenToControls();
  listenToTools();
  listenToFiles();
  watchCharts(page, send);
  startSession();
}

new DashRenderer();
start();
