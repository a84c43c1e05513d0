// Shows the index of a batch, or the report that the address names.
function route() {
  const views = every(document, ".home, .report");
  const shown = views.find((view) => `#${view.id}` === location.hash) ?? views[0];
  views.forEach((view) => view.classList.toggle("away", view !== shown));
  if (shown.matches(".report")) openReport(shown);
}

addEventListener("hashchange", route);
route();
