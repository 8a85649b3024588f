// The functions of the clientside callbacks, which app/views declares beside each layout.
import { requestEnded } from "./channels.mjs";
import { watchCharts } from "./charts.mjs";
import { controlUsed, heatMapClicked, sliderMoved, watchControls } from "./controls.mjs";
import { watchIncoming } from "./incoming.mjs";
import { loadLanguages } from "./language.mjs";
import { watchRegions } from "./regions.mjs";
import { refresh, startSession } from "./session.mjs";
import { toolUsed, watchMenu, watchPrintKey } from "./tools.mjs";
import { watchFiles } from "./upload.mjs";

function start(languages) {
  loadLanguages(languages);
  watchControls();
  watchMenu();
  watchPrintKey();
  watchIncoming();
  watchFiles();
  watchRegions();
  watchCharts();
  startSession();
  return true;
}

const countriesArrived = (arrived) => void (arrived && refresh());

window.dash_clientside = {
  ...window.dash_clientside,
  sirdash: { start, requestEnded, controlUsed, sliderMoved, heatMapClicked, toolUsed, countriesArrived },
};
