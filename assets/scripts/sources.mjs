// Choosing a current source, or one of its places. The series then goes into the link, as a file's does.
import { bring, sendAll } from "./incoming.mjs";
import { language, say } from "./language.mjs";
import { notify } from "./notify.mjs";
import { link } from "./session.mjs";

/** `choice` is "source:KEY:PLACE", with no place for the link's own or else the source's first. */
export function chooseSource(choice) {
  const [, source, place] = choice.match(/^source:([^:]*):(.*)$/);
  const body = () => new Blob([JSON.stringify({ source, place, language, link })], { type: "application/json" });
  bring({ route: "api/source", body, waiting: say("fetching"), failed: say("fetch-failed") }, ({ delivery, actions, notice }, edits) => {
    sendAll([{ do: "source", key: "place", value: `${source}:${delivery}` }, ...actions, ...edits]);
    if (notice) notify("upload", notice, { kind: "problem" });
  });
}
