// The service's page: an editor for a new study, and a live view of a stored one.
"use strict";

const byId = (id) => document.getElementById(id);
const LINE_HEIGHT = 20;
const page = { name: null, view: "", chosen: null, picked: false, loading: false, shown: null, line: -1, fixed: false };

async function call(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(`api/${path}`, { ...options, headers });
  byId("login").hidden = response.status !== 401;
  if (!response.ok) throw Object.assign(new Error(), await response.json());
  return response;
}

const get = async (path) => (await call(path)).json();
const post = async (path, body, headers) => (await call(path, { method: "POST", body, headers })).json();
const own = (rest = "") => `studies/${encodeURIComponent(page.name)}${rest}`;

function complain(error) {
  byId("problem").hidden = !error;
  byId("problem").textContent = error ? (error.detail ?? "The server cannot be reached.") : "";
}

function action(button, work) {
  button.onclick = async () => {
    complain(null);
    button.disabled = true;
    await work().catch(complain);
    button.disabled = false;
  };
}

async function download(path, suffix) {
  const link = element("a", { href: URL.createObjectURL(await (await call(path)).blob()), download: page.name + suffix });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// The line of a key such as load[2].value: the deepest part of it that the text has.
function lineOf(text, key, message) {
  const stated = /\bline (\d+)/.exec(message);
  if (stated) return stated[1] - 1;
  const plain = (name) => name.toLowerCase().replace(/[\s"']/g, "");
  const wanted = `${plain(key)}.`.replace(/\[(\d+)\]/g, ".$1");
  const counts = {};
  let [table, best, depth] = ["", -1, 0];
  text.split("\n").forEach((line, number) => {
    const header = /^\s*(\[\[?)([^\]]+)\]/.exec(line);
    if (header) {
      table = `${plain(header[2])}.`;
      if (header[1] === "[[") table += `${(counts[table] = (counts[table] ?? 0) + 1)}.`;
    }
    const name = /^([^=#]+)=/.exec(line);
    const path = header ? table : name && `${table}${plain(name[1])}.`;
    if (path && wanted.startsWith(path) && path.length > depth) [best, depth] = [number, path.length];
    else if (best < 0 && name && plain(line).startsWith(`${plain(key)}=`) && !/=\s*["[{]/.test(line)) best = number;
  });
  return best;
}

function markLine() {
  byId("faulty-line").hidden = page.line < 0;
  byId("faulty-line").style.top = `${page.line * LINE_HEIGHT - byId("source").scrollTop}px`;
}

function showVerdict(text, key) {
  const faulty = key !== undefined;
  page.line = faulty ? lineOf(byId("source").value, key, text) : -1;
  byId("verdict").className = faulty ? "faulty" : "";
  byId("verdict").textContent = (page.line < 0 ? "" : `Line ${page.line + 1}: `) + text;
  markLine();
}

async function check() {
  const text = byId("source").value;
  const found = await post("check", text);
  if (text !== byId("source").value) return false;
  page.fixed = found.variables?.length === 0;
  byId("run").textContent = page.fixed ? "Analyze" : "Run";
  if (found.error) showVerdict(found.error, found.key);
  else showVerdict(`Ready: ${found.variables.length} free values, by the ${found.theory} theory.`);
  return !found.error;
}

async function run() {
  try {
    if (!(await check())) return;
    const text = byId("source").value;
    if (!page.fixed) return void (location.hash = encodeURIComponent((await post("studies", text)).name));
    showDesign(byId("analysis"), await post("analyze?view=true", text));
    byId("analysis").scrollIntoView();
  } catch (error) {
    if (error.key === undefined) throw error;
    showVerdict(error.detail, error.key);
  } finally {
    if (page.line >= 0) byId("source").scrollTop = (page.line - 5) * LINE_HEIGHT;
  }
}

async function loadExamples() {
  const examples = await get("examples");
  byId("examples").replaceChildren(...Object.keys(examples).map((name) => element("option", {}, name)));
  byId("examples").onchange = () => {
    byId("source").value = examples[byId("examples").value];
    check().catch(complain);
  };
  byId("examples").onchange();
}

// One design is fetched at a time; the latest choice follows when it is back.
async function loadDesign() {
  const wanted = page.chosen === null ? null : own(`/designs/${page.chosen}/view`);
  if (page.loading || wanted === null || wanted === page.shown) return;
  const name = page.name;
  page.loading = true;
  page.shown = wanted;
  try {
    const view = await get(wanted);
    if (name === page.name) {
      byId("exports").hidden = byId("design").hidden = false;
      byId("exports").dataset.trial = view.trial;
      showDesign(byId("design"), view);
    }
  } catch (error) {
    complain(error);
  }
  page.loading = false;
  if (page.picked) loadDesign();
}

function showProgress(view) {
  const active = ["queued", "running"].includes(view.state);
  if (byId("progress").max !== view.target) byId("total").value = 2 * view.target;
  Object.assign(byId("progress"), { max: view.target, value: view.state === "finished" ? view.target : view.trials });
  byId("pause").hidden = !active;
  byId("resume").hidden = active || view.state === "finished";
  // While a front grows, its middle moves all the time; keep to one design until the run stops.
  const settled = !active || view.choices.length === 1 || page.chosen === null;
  if (!page.picked && settled) page.chosen = view.choices[Math.floor(view.choices.length / 2)]?.trial ?? null;
  showStudy(byId("study"), view, page.chosen, (trial) => {
    Object.assign(page, { chosen: trial, picked: true });
    loadDesign();
  });
}

async function refresh() {
  const studies = await get("studies");
  const listed = JSON.stringify([studies, page.name]);
  if (listed !== page.listed) byId("studies").replaceChildren(...studies.map(listItem));
  page.listed = listed;
  const name = page.name;
  const stamp = JSON.stringify(studies.find((study) => study.name === name));
  if (name !== null && stamp !== page.view) {
    page.view = stamp;
    const view = await get(own("/view"));
    if (name === page.name) showProgress(view);
  }
  loadDesign();
}

function listItem({ name, state, trials }) {
  const link = element("a", { href: `#${encodeURIComponent(name)}` }, name, element("small", {}, `${state}, ${trials.toLocaleString("en")} trials`));
  if (name === page.name) link.ariaCurrent = "page";
  return element("li", {}, link);
}

function route() {
  const name = decodeURIComponent(location.hash.slice(1)) || null;
  Object.assign(page, { name, view: "", chosen: null, picked: false, shown: null });
  complain(null);
  byId("editor").hidden = name !== null;
  byId("watch").hidden = name === null;
  byId("exports").hidden = byId("design").hidden = true;
  byId("name").textContent = name;
  refresh().catch(complain);
}

async function poll() {
  if (byId("login").hidden) await refresh().catch(complain);
  setTimeout(poll, 1000);
}

let typing;
byId("source").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(() => check().catch(complain), 300);
};
byId("source").onscroll = markLine;
byId("login").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value);
  location.reload();
};
action(byId("run"), run);
for (const verb of ["pause", "resume"]) action(byId(verb), () => post(own(`/${verb}`)).then(refresh));
action(byId("extend"), () =>
  post(own("/extend"), JSON.stringify({ trials: Number(byId("total").value) }), { "Content-Type": "application/json" }).then(refresh),
);
action(byId("csv"), () => download(own("/trials.csv"), ".csv"));
action(byId("report"), () => download(own("/report"), ".html"));
action(byId("delete"), async () => {
  if (!confirm(`Delete ${page.name} and all its trials?`)) return;
  const path = own();
  location.hash = "";
  await call(path, { method: "DELETE" });
});
for (const button of byId("exports").querySelectorAll("button")) {
  const { format } = button.dataset;
  const suffix = { study: ".toml", plies: ".csv" }[format] ?? ".inp";
  action(button, () => {
    const { trial } = byId("exports").dataset;
    return download(own(`/designs/${trial}/export?format=${format}`), `-${trial}${suffix}`);
  });
}
window.onhashchange = route;
route();
loadExamples().catch(complain);
setTimeout(poll, 1000);
