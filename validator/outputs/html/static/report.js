// Links the findings of a report to the marks on its pages. Text from a report is only ever set as textContent.
"use strict";

const words = (text) => (text || "").split(" ").filter(Boolean);
const every = (root, selector) => [...root.querySelectorAll(selector)];
const marksOf = (report, ids) => ids.flatMap((id) => every(report, `[data-mark="${id}"]`));
const findingOf = (report, number) => report.querySelector(`[data-finding="${number}"]`);
const shownReport = () => document.querySelector(".report:not(.away)");

function paint(report, name, marks) {
  every(report, `.mark.${name}`).forEach((mark) => mark.classList.remove(name));
  marks.forEach((mark) => mark.classList.add(name));
}

// Lights up the marks, and the inputs and the working of the first.
function light(report, marks, related = []) {
  const first = marks[0]?.dataset ?? {};
  paint(report, "chosen", marks);
  paint(report, "related", related);
  paint(report, "feeds", marksOf(report, words(first.inputs)));
  const working = report.querySelector(".working");
  if (working) {
    working.firstElementChild.textContent = first.title ?? "";
    working.lastElementChild.textContent = first.text ?? "This finding has no place on the pages shown.";
  }
  report.dispatchEvent(new Event("lit", { bubbles: true }));
}

function reveal(mark) {
  if (!mark) return;
  const pane = mark.closest(".pages").getBoundingClientRect();
  const box = mark.getBoundingClientRect();
  const seen = box.top > pane.top + 60 && box.bottom < pane.bottom - 60 && box.left > pane.left && box.right < pane.right;
  if (!seen) mark.scrollIntoView({ block: "center", inline: "center" });
}

function unfold(report, finding) {
  every(report, ".finding").forEach((one) => one.classList.toggle("chosen", one === finding));
  finding?.scrollIntoView({ block: "nearest" });
}

function chooseFinding(report, finding) {
  const marks = marksOf(report, words(finding.dataset.marks));
  const related = marksOf(report, words(finding.dataset.related));
  unfold(report, finding);
  light(report, marks, related);
  reveal(marks[0] ?? related[0]);
}

function chooseMark(report, mark) {
  light(report, [mark]);
  const [number] = words(mark.dataset.findings);
  if (number) unfold(report, findingOf(report, number));
}

function step(report, by) {
  const findings = every(report, ".finding");
  const next = findings[findings.findIndex((one) => one.classList.contains("chosen")) + by];
  if (!next) return;
  chooseFinding(report, next);
  next.focus({ preventScroll: true });
}

function zoom(report, by) {
  const pages = report.querySelector(".pages");
  const before = Number(pages.style.getPropertyValue("--zoom") || 1);
  const middle = (pages.scrollTop + pages.clientHeight / 2) / pages.scrollHeight;
  pages.style.setProperty("--zoom", Math.min(Math.max(before * 1.25 ** by, 0.5), 3));
  pages.scrollTop = middle * pages.scrollHeight - pages.clientHeight / 2;
  pages.scrollLeft = (pages.scrollWidth - pages.clientWidth) / 2;
}

// Greys the marks whose findings were all dismissed.
function showDismissals(report) {
  const dismissed = (number) => findingOf(report, number).dataset.state === "dismissed";
  for (const mark of every(report, ".mark, .tag")) {
    const numbers = words(mark.dataset.findings ?? mark.dataset.tag);
    mark.classList.toggle("dismissed", numbers.length > 0 && numbers.every(dismissed));
  }
}

function openReport(report) {
  showDismissals(report);
  const first = report.querySelector('.finding[data-state="open"]') ?? report.querySelector(".finding");
  if (first && !report.querySelector(".chosen")) chooseFinding(report, first);
}

function act(target) {
  const report = target.closest(".report");
  const near = (selector) => target.closest(selector);
  if (!report) return;
  if (near("[data-goto]")) {
    const marks = marksOf(report, [near("[data-goto]").dataset.goto]);
    light(report, marks);
    reveal(marks[0]);
  } else if (near(".finding")) {
    // Selecting its text, or writing a remark, must not move the page.
    const busy = near(".finding.chosen") && (near(".decide") || !getSelection().isCollapsed);
    if (!busy) chooseFinding(report, near(".finding"));
  } else if (near(".mark")) chooseMark(report, near(".mark"));
  else if (near(".tag")) chooseFinding(report, findingOf(report, near(".tag").dataset.tag));
  else if (near("[data-zoom]")) zoom(report, Number(near("[data-zoom]").dataset.zoom));
  else if (near("[data-show-facts]")) report.querySelector(".facts").scrollIntoView();
  else if (near("[data-show-marks]")) report.classList.toggle("bare", !target.checked);
}

const isShortcut = (event) => !(event.ctrlKey || event.metaKey || event.altKey || event.target.closest("textarea, dialog"));

document.documentElement.classList.add("scripted");
document.addEventListener("click", (event) => act(event.target));
document.addEventListener("keydown", (event) => {
  const report = shownReport();
  if (!report || !isShortcut(event)) return;
  const by = { j: 1, k: -1 }[event.key.toLowerCase()];
  if (by) step(report, by);
  else if ((event.key === "Enter" || event.key === " ") && event.target.matches("[tabindex]")) {
    event.preventDefault();
    act(event.target);
  }
});
