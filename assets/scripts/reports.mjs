// The files that the user has chosen, each with the server's report on it. A link has only their series.
const MAX_KEPT = 50;
const reports = new Map(); // by collection, or for a lone series by that
let question = null; // the report on a file that could not be used yet

export const dataOf = (link) => new URLSearchParams(link).get("regions") ?? new URLSearchParams(link).get("data");

/** A report is { files, chosen, language, slots }, with `data`, `answers` and `delivery` once it was read. */
export function keepReport(report) {
  question = report.data ? null : Object.assign(report, { isQuestion: true });
  if (report.data) reports.set(report.data, report);
  if (reports.size > MAX_KEPT) reports.delete(reports.keys().next().value);
}

export function dropQuestion() {
  question = null;
}

/** The file that the link's series came from, if it was read in this page. */
const fileOf = (link) => reports.get(dataOf(link));

export const reportOn = (link) => question ?? (new URLSearchParams(link).get("place") === "upload" ? fileOf(link) : null);
