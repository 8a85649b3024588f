import { notify } from "./notify.mjs";
import { failure } from "./server.mjs";
import { adopt, link } from "./session.mjs";

const input = Object.assign(document.createElement("input"), { type: "file", id: "file", hidden: true });
document.body.append(input);
input.addEventListener("change", async () => {
  const form = new FormData();
  form.append("files", input.files[0]);
  form.append("link", link);
  input.value = "";
  const reply = await fetch("api/read", { method: "POST", body: form });
  if (reply.ok) adopt((await reply.json()).link);
  else notify("upload", failure(reply.status, await reply.text()).message, { kind: "problem" });
});

export const chooseFiles = () => input.click();
