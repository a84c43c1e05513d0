// Settles a doubt: the reviewer's word on some figures, or a corrected reading. The server then audits again.
let correcting = null; // The id of the figure that the dialog is about.
let busy = false;

const factsOf = (report) => (report.facts ??= JSON.parse(report.querySelector(".correct").dataset.facts));

function chosenFigure(report) {
  const mark = report.querySelector(".mark.chosen")?.dataset.mark;
  return Object.entries(factsOf(report)).find(([, facts]) => facts.mark === mark)?.[0];
}

// Those of the entry in the list, or else the one that is chosen on the page.
function figuresFor(button) {
  const doubt = button.closest(".doubt");
  return doubt ? words(doubt.dataset.figures) : [chosenFigure(button.closest(".report"))];
}

async function change(report, method, path, fields) {
  if (busy) return; // A double click must not be taken for another tab.
  busy = true;
  report.ariaBusy = true;
  try {
    await Promise.allSettled(saving);
    const body = JSON.stringify({ revision: Number(report.dataset.revision), ...fields });
    await call(`reports/${report.id}/${path}`, { method, body });
    await redraw();
  } finally {
    busy = false;
    report.ariaBusy = false;
  }
}

// Offers only the units that fit what the number is said to be.
function fitUnits(role, unit) {
  const units = JSON.parse(role.selectedOptions[0].dataset.units ?? "[]");
  for (const option of unit.options) option.hidden = units.length > 0 && !units.includes(option.value);
  if (units.length && !units.includes(unit.value)) unit.value = units[0];
}

function arrange(form) {
  const fields = form.elements;
  const { inTable } = factsOf(form.closest(".report"))[correcting];
  for (const part of every(form, "fieldset")) part.hidden = part.disabled = part.name !== fields.kind.value;
  fitUnits(fields.role, fields.unit);
  fitUnits(fields.inputRole, fields.inputUnit);
  fields.column.parentElement.hidden = !inTable;
  fields.remember.parentElement.hidden = !(inTable && fields.column.checked && fields.kind.value === "reread");
}

function openCorrection(report, figure) {
  const facts = factsOf(report)[(correcting = figure)];
  const form = report.querySelector(".correct form");
  const marks = marksOf(report, [facts.mark]);
  light(report, marks);
  reveal(marks[0]);
  form.reset();
  form.querySelector("h2").textContent = facts.title;
  form.querySelector(".now").textContent = `Read as ${facts.reading}.`;
  form.querySelector(".fails").textContent = "";
  form.elements.unit.value = facts.unit;
  form.elements.column.checked = facts.inTable;
  arrange(form);
  form.parentElement.showModal();
}

function correctionIn(form) {
  const { kind, role, unit, radio, inputRole, inputUnit, inputValue, column, remember } = form.elements;
  const asked = { kind: kind.value, figures: [correcting], column: column.checked };
  if (kind.value === "supplied") {
    const value = inputValue.value.trim().replace(",", ".").replace("−", "-").replace(/^\+/, "");
    return { ...asked, input: { role: inputRole.value, unit: inputUnit.value, value } };
  }
  const unitAsRead = unit.selectedIndex < 0 || (!role.value && unit.value === factsOf(form.closest(".report"))[correcting].unit);
  const meaning = { role: role.value || null, unit: unitAsRead ? null : unit.value, radio: radio.value.trim() || null };
  return { ...asked, meaning, remember: remember.checked && column.checked };
}

async function settle(button) {
  const { rule, undo, correct, cancel } = button.dataset;
  const report = button.closest(".report");
  if (rule) await change(report, "POST", "corrections", { kind: rule, figures: figuresFor(button) });
  else if (undo) await change(report, "DELETE", `corrections/${undo}`);
  else if (correct !== undefined) openCorrection(report, figuresFor(button)[0]);
  else if (cancel !== undefined) button.closest("dialog").close();
}

document.addEventListener("click", (event) => {
  const button = event.target.closest(".report button");
  if (button) settle(button).catch(complain);
});
document.addEventListener("lit", ({ target: report }) => {
  const facts = factsOf(report)[chosenFigure(report)];
  const buttons = report.querySelector(".foot .settle");
  if (!buttons) return;
  buttons.hidden = !facts;
  buttons.querySelector('[data-rule="wrong"]').hidden = facts?.status === "contradicted";
  buttons.querySelector('[data-rule="checked"]').hidden = !["unchecked", "contradicted"].includes(facts?.status);
});
document.addEventListener("change", (event) => event.target.closest(".correct") && arrange(event.target.form));
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.closest(".correct")) return;
  event.preventDefault();
  change(form.closest(".report"), "POST", "corrections", correctionIn(form)).catch((error) => {
    if (error.stale) complain(error);
    else form.querySelector(".fails").textContent = error.message;
  });
});
