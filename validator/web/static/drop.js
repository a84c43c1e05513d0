// Takes dropped or chosen files to the server. Each is {file, name, filing}, where `filing` names its folder.
const isClutter = (path) => /(^|\/)(\.|~\$|__MACOSX|Thumbs\.db$|desktop\.ini$)/.test(path);

function loose(files) {
  const standsAlone = (file) => /\.(zip|rfreview)$/i.test(file.name);
  const filing = byId("together").checked ? "Filing" : null;
  return files.map((file) => ({ file, name: file.name, filing: standsAlone(file) ? null : filing }));
}

function inFolder(file, path) {
  const [filing, ...rest] = path.split("/").filter(Boolean);
  return isClutter(rest.join("/")) ? [] : [{ file, name: rest.join("/"), filing }];
}

async function walk(entry) {
  if (entry.isFile) return inFolder(await new Promise((ok, fail) => entry.file(ok, fail)), entry.fullPath);
  const reader = entry.createReader();
  const found = [];
  // A folder is handed over a hundred entries at a time.
  for (let some; (some = await new Promise((ok, fail) => reader.readEntries(ok, fail))).length; ) {
    for (const child of some) found.push(...(await walk(child)));
  }
  return found;
}

async function dropped(transfer) {
  // The items are gone after the first wait, so all are taken before it.
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const folders = items.map((item) => item.webkitGetAsEntry()).map((entry) => (entry?.isDirectory ? entry : null));
  const files = items.filter((item, index) => !folders[index]).map((item) => item.getAsFile());
  return [...loose(files), ...(await Promise.all(folders.filter(Boolean).map(walk))).flat()];
}

function post(form) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest(); // fetch does not tell how far an upload has come.
    request.upload.onprogress = (event) => showProgress("Reading the files", event.loaded / event.total);
    request.onload = () => (request.status < 300 ? resolve() : reject(new Error(request.responseText)));
    request.onerror = () => reject(new Error("The files could not be handed over. Is rfcheck still running?"));
    request.open("POST", "uploads");
    request.send(form);
  });
}

async function upload(items) {
  byId("trouble").hidden = true;
  await refresh();
  const { bytes, files } = state.limits;
  if (!items.length) throw new Error("There are no files in that.");
  if (items.length > files || items.reduce((sum, item) => sum + item.file.size, 0) > bytes) {
    throw new Error(`That is more than ${files} files or ${bytes >> 20} MB. Drop fewer at a time.`);
  }
  const form = new FormData();
  form.append("names", JSON.stringify(items.map(({ name, filing }) => ({ name, filing }))));
  items.forEach((item) => form.append("file", item.file, "file"));
  const before = state.reports;
  location.hash = "index";
  await post(form).finally(() => showProgress(""));
  byId("together").checked = false;
  known = before;
  await refresh();
}

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  dropped(event.dataTransfer).then(upload).catch(complain);
});
for (const input of every(document, "input[type=file]")) {
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    const items = input.webkitdirectory ? files.flatMap((file) => inFolder(file, file.webkitRelativePath)) : loose(files);
    upload(items).catch(complain);
  });
}
