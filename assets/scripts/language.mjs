// The language belongs to the reader and not to the link: it follows the browser until it is switched.
const STORED = "sirdash-language";
let languages = {};
export let language = "en";

export function loadLanguages(offered) {
  languages = offered;
  for (const each of Object.values(languages)) Plotly.register(each.plotly);
  const wanted = [stored(), ...navigator.languages.map((tag) => tag.split("-")[0].toLowerCase())];
  use(wanted.find((code) => Object.hasOwn(languages, code)) ?? "en");
}

export function switchLanguage(code) {
  use(code);
  try {
    localStorage.setItem(STORED, code);
  } catch {
    // Storage is blocked: the choice lasts until the page closes.
  }
}

export const locale = () => languages[language].plotly.name;

export function say(key, values = {}) {
  return languages[language].texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

function use(code) {
  language = document.documentElement.lang = code;
}

function stored() {
  try {
    return localStorage.getItem(STORED);
  } catch {
    return null;
  }
}
