// The local page. The server holds the review, so a reload loses nothing, and it writes all the HTML.
const byId = (id) => document.getElementById(id);
const GONE = "rfcheck is not running any more, so this was not done. Start `rfcheck serve` again.";
const TAB = crypto.randomUUID();
const saving = new Set();
let state = { reports: [], waiting: [] };
let poll;
let clock = 0;
let asked = 0;
let answered = 0;
// The reports that were there before a drop. If just one is added, it opens by itself.
let known = null;

function complain(error) {
  byId("trouble").firstElementChild.textContent = error.message;
  byId("trouble").hidden = false;
  if (error.stale) redraw().catch(complain);
}

async function call(path, options) {
  const response = await fetch(path, options).catch(() => Promise.reject(new Error(GONE)));
  if (!response.ok) throw Object.assign(new Error(await response.text()), { stale: response.status === 409 });
  return response;
}

// Resolves to the answer chosen, or to "" for Cancel.
function ask(text, ...answers) {
  const dialog = byId("question");
  const buttons = [...answers, ""].map((value) => {
    return Object.assign(document.createElement("button"), { value, textContent: value || "Cancel" });
  });
  buttons[0].className = "primary";
  dialog.firstElementChild.textContent = text;
  dialog.lastElementChild.replaceChildren(...buttons);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

function showProgress(text, share) {
  const [bar, label] = byId("progress").children;
  byId("progress").hidden = !text;
  label.textContent = text;
  if (share) bar.value = share;
  else bar.removeAttribute("value");
}

async function refresh() {
  await Promise.allSettled(saving);
  const [turn, beforeDrop] = [++asked, known];
  const latest = await (await call("state")).json();
  if (turn < answered) return; // It was overtaken by a later answer.
  for (const [part, id] of [["index", "list"], ["earlier", "earlier"], ["remembered", "remembered"]]) {
    if (latest[part] !== state[part]) byId(id).innerHTML = latest[part];
  }
  byId("store").querySelector("code").textContent = latest.store;
  [state, answered] = [latest, turn];
  byId("whole").hidden = !state.reports.length;
  const { waiting, done } = state;
  const total = done + waiting.length;
  showProgress(waiting.length ? `Auditing ${waiting[0]} (${done + 1} of ${total})` : "", done / total);
  clearTimeout(poll);
  if (waiting.length) poll = setTimeout(() => refresh().catch(complain), 300);
  else if (beforeDrop) {
    const added = state.reports.filter((key) => !beforeDrop.includes(key));
    known = null;
    if (added.length === 1 && !shownReport()) location.hash = added[0];
  }
}

async function route() {
  const key = location.hash.slice(1);
  await refresh();
  const html = state.reports.includes(key) ? await (await call(`reports/${key}`)).text() : "";
  if (key !== location.hash.slice(1)) return;
  byId("stage").innerHTML = html;
  byId("index").hidden = Boolean(html);
  const report = shownReport();
  document.title = report ? `${report.querySelector("h1").textContent} – rfcheck` : "rfcheck";
  if (report) {
    openReport(report);
    showTally(report);
  }
}

// Shows the report as it now stands, without losing the reviewer's place in it.
async function redraw() {
  const old = shownReport();
  if (!old) return refresh();
  const panes = [".side", ".pages"].map((name) => [name, old.querySelector(name).scrollTop]);
  const zoom = old.querySelector(".pages").style.getPropertyValue("--zoom");
  const [finding, figure] = [old.querySelector(".finding.chosen")?.dataset.id, chosenFigure(old)];
  const writing = document.activeElement.closest(".decide textarea")?.closest(".finding").dataset.id;
  await route();
  const report = shownReport();
  if (report?.id !== old.id) return;
  const same = every(report, ".finding").find((one) => one.dataset.id === finding);
  const mark = factsOf(report)[figure]?.mark;
  if (same) chooseFinding(report, same);
  if (mark) light(report, marksOf(report, [mark]));
  report.querySelector(".pages").style.setProperty("--zoom", zoom);
  panes.forEach(([name, top]) => (report.querySelector(name).scrollTop = top));
  // Outside its box, the rest of a remark would be taken for the keys that accept and dismiss.
  const box = every(report, ".finding").find((one) => one.dataset.id === writing)?.querySelector("textarea");
  box?.focus();
  box?.setSelectionRange(box.value.length, box.value.length);
  if (writing && !box) unfold(report, null);
}

function showTally(report) {
  const all = every(report, ".finding").length;
  const open = every(report, '.finding[data-state="open"]').length;
  report.querySelector(".progress").textContent = all ? `${all - open} of ${all} decided` : "";
}

function setDecision(finding, decision) {
  const report = finding.closest(".report");
  finding.dataset.state = decision;
  finding.querySelector(".state").textContent = decision === "open" ? "" : decision;
  every(finding, "[data-decide]").forEach((one) => one.setAttribute("aria-pressed", one.dataset.decide === decision));
  showDismissals(report);
  showTally(report);
}

// Sent at once and kept alive, so that even a reload in mid-sentence keeps the remark. Only the edited field is sent,
// with what it held before, so that the server can tell when another tab has changed it.
function send(finding, edit, seen) {
  clock = Math.max(clock + 1, Date.now());
  const body = JSON.stringify({ ...edit, seen, finding: finding.dataset.id, tab: TAB, at: clock });
  const path = `reports/${finding.closest(".report").id}/findings/${finding.dataset.finding}`;
  const request = call(path, { method: "PUT", body, keepalive: true }).finally(() => saving.delete(request));
  saving.add(request);
  return request;
}

// The same choice again takes it back.
async function decide(finding, decision) {
  const before = finding.dataset.state;
  setDecision(finding, before === decision ? "open" : decision);
  await send(finding, { state: finding.dataset.state }, before).catch((error) => {
    setDecision(finding, before);
    throw error;
  });
}

// `data-remark` holds the remark as last saved, in JSON.
async function remark(finding, text) {
  try {
    await send(finding, { remark: text }, JSON.parse(finding.dataset.remark));
    finding.dataset.remark = JSON.stringify(text);
  } catch (error) {
    if (error.stale) error.message += ` You wrote: “${text}”`;
    throw error;
  }
}

async function download(path) {
  await Promise.allSettled(saving);
  const response = await call(path);
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("UTF-8''")[1]);
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// A letter holds only what was accepted, which should not come as a surprise.
async function readyForLetter(report) {
  if (!report) {
    await refresh();
    const text = `The letters hold only accepted findings. Still undecided: ${state.undecided}.`;
    return !state.undecided || Boolean(await ask(text, "Leave them out"));
  }
  const open = every(report, '.finding[data-state="open"]');
  if (!open.length) return true;
  const [some, them] = open.length === 1 ? ["1 finding is", "it"] : [`${open.length} findings are`, "them"];
  const accept = `Accept ${them}`;
  const answer = await ask(`${some} undecided. The letter holds only accepted findings.`, accept, `Leave ${them} out`);
  if (answer === accept) await Promise.all(open.map((finding) => decide(finding, "accepted")));
  return Boolean(answer);
}

async function quit() {
  await refresh();
  const [keep, clear] = ["Keep it and quit", "Clear all reviews and quit"];
  const question = "Your review is saved, and will be offered at the next start.";
  const answer = state.reports.length ? await ask(question, keep, clear) : keep;
  if (!answer) return;
  if (answer === clear) await call("store", { method: "DELETE" });
  await call("quit", { method: "POST" });
  clearTimeout(poll);
  const text = "rfcheck has stopped. You can close this tab.";
  byId("index").replaceChildren(Object.assign(document.createElement("p"), { textContent: text }));
}

async function resume(key) {
  const before = state.reports;
  await call(`earlier/${key}`, { method: "POST" }).catch(complain);
  known = before;
  await refresh();
}

async function clearStore() {
  const text = "Remove rfcheck's copies of your files, with all decisions and corrections? Remembered columns stay.";
  if (await ask(text, "Clear")) await call("store", { method: "DELETE" });
  await refresh();
}

async function forget(column) {
  if (await ask("Forget this column, for everyone who uses this file?", "Forget")) {
    await call("templates", { method: "DELETE", body: column });
  }
  await refresh();
}

async function press(button) {
  const { decide: decision, download: name, remove, pick, save } = button.dataset;
  const report = button.closest(".report");
  if (decision) await decide(button.closest(".finding"), decision);
  else if (pick) byId(pick).click();
  else if (button.dataset.resume) await resume(button.dataset.resume);
  else if (button.dataset.forget) await forget(button.dataset.forget);
  else if (button.id === "clear") await clearStore();
  else if (button.id === "quit") await quit();
  else if (button.closest("#trouble")) byId("trouble").hidden = true;
  else if (remove && (await ask(`${button.ariaLabel}, with any decisions on it?`, "Remove"))) {
    await call(`reports/${remove}`, { method: "DELETE" });
    await refresh();
  } else if (name || save !== undefined) {
    if (name?.startsWith("letter") && !(await readyForLetter(report))) return;
    button.disabled = true;
    const path = !name ? "review" : report ? `reports/${report.id}/${name}` : `all/${name}`;
    await download(path).finally(() => (button.disabled = false));
  }
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!event.target.closest("summary")) every(document, ".menu").forEach((menu) => (menu.open = false));
  if (button) press(button).catch(complain);
});
document.addEventListener("input", (event) => {
  if (event.target.matches(".decide textarea")) remark(event.target.closest(".finding"), event.target.value).catch(complain);
});
document.addEventListener("keydown", (event) => {
  const finding = document.querySelector(".finding.chosen");
  const decision = { a: "accepted", d: "dismissed" }[event.key.toLowerCase()];
  if (finding && decision && isShortcut(event) && !event.repeat) decide(finding, decision).catch(complain);
});
addEventListener("hashchange", () => route().catch(complain));
route().catch(complain);
