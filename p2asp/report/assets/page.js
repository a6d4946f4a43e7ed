// Selection, search and keyboard use of the chart. The page reads in full without this script.
"use strict";

const byId = (id) => document.getElementById(id);
const jobs = JSON.parse(byId("jobs").textContent);
const chart = byId("chart");
const panel = byId("selected");
const search = byId("find");
const cells = [...chart.querySelectorAll(".job")];
const cellOf = (index) => byId(`job-${index}`);
const indexOf = (cell) => Number(cell.id.slice("job-".length));

const successors = jobs.map(() => []);
jobs.forEach((job, index) => job.after.forEach((earlier) => successors[earlier].push(index)));

// The chart is one stop for the Tab key, however many jobs it has.
let current = cells[0];
for (const cell of cells) cell.tabIndex = cell === current ? 0 : -1;
for (const element of document.querySelectorAll(".scripted")) element.hidden = false;

function makeCurrent(cell) {
  current.tabIndex = -1;
  current = cell;
  cell.tabIndex = 0;
}

// Under a chart that scrolls by itself the panel does not float, so it must be brought into view.
function reveal(cell) {
  if (chart.classList.contains("long")) panel.scrollIntoView({ block: "nearest" });
  cell.scrollIntoView({ block: "nearest" });
}

function focusOn(cell) {
  makeCurrent(cell);
  cell.focus({ preventScroll: true });
  reveal(cell);
}

function clearSelection() {
  for (const cell of chart.querySelectorAll("[aria-pressed], .predecessor, .successor")) {
    cell.removeAttribute("aria-pressed");
    cell.classList.remove("predecessor", "successor");
  }
  panel.hidden = true;
}

function showNeighbours(relation, indexes) {
  const links = document.createDocumentFragment();
  for (const index of indexes) {
    cellOf(index).classList.add(relation);
    const link = links.appendChild(document.createElement("a"));
    Object.assign(link, { href: `#job-${index}`, dir: "auto", textContent: jobs[index].name });
  }
  byId(`${relation}s`).replaceChildren(indexes.length ? links : "nothing");
}

function select(cell) {
  const index = indexOf(cell);
  const { name, id, facts, after } = jobs[index];
  clearSelection();
  makeCurrent(cell);
  cell.setAttribute("aria-pressed", "true");
  panel.hidden = false;
  panel.querySelector("h3").textContent = name;
  panel.querySelector("p").textContent = name === id ? facts : `${facts} · id ${id}`;
  showNeighbours("predecessor", after);
  showNeighbours("successor", successors[index]);
}

// The job on the same machine in the next slot that has any, or else that slot's last.
function beside(cell, direction) {
  let slot = cell.parentElement[direction];
  while (slot && !slot.querySelector(".job")) slot = slot[direction];
  const candidates = slot ? [...slot.querySelectorAll(".job")] : [];
  return candidates.find((other) => other.dataset.lane === cell.dataset.lane) ?? candidates.at(-1);
}

const JOBS_PER_PAGE = 50;
const onward = (cell, count) =>
  cells[Math.max(0, Math.min(cells.length - 1, cells.indexOf(cell) + count))];
const moves = {
  ArrowLeft: (cell) => beside(cell, "previousElementSibling"),
  ArrowRight: (cell) => beside(cell, "nextElementSibling"),
  ArrowUp: (cell) => onward(cell, -1),
  ArrowDown: (cell) => onward(cell, 1),
  PageUp: (cell) => onward(cell, -JOBS_PER_PAGE),
  PageDown: (cell) => onward(cell, JOBS_PER_PAGE),
  Home: () => cells[0],
  End: () => cells.at(-1),
};

chart.addEventListener("keydown", (event) => {
  const move = moves[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  focusOn(move(current) ?? current);
});

chart.addEventListener("click", (event) => {
  const cell = event.target.closest(".job");
  if (!cell) return;
  if (cell.hasAttribute("aria-pressed")) clearSelection();
  else select(cell);
  focusOn(cell);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#job-"]');
  if (!link) return;
  event.preventDefault();
  const cell = byId(link.getAttribute("href").slice(1));
  select(cell);
  focusOn(cell);
});

function closePanel() {
  const hadFocus = panel.contains(document.activeElement);
  clearSelection();
  if (hadFocus) focusOn(current);
}

byId("clear").addEventListener("click", closePanel);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closePanel();
});

let lastSearch = { text: null, position: -1 };
search.addEventListener("submit", (event) => {
  event.preventDefault();
  const text = search.querySelector("input").value.trim().toLowerCase();
  const termsOf = (cell) => [jobs[indexOf(cell)].name, jobs[indexOf(cell)].id];
  const having = (test) => cells.filter((c) => termsOf(c).some((term) => test(term.toLowerCase())));
  const exact = having((term) => term === text);
  const found = [...new Set([...exact, ...having((term) => term.includes(text))])];
  const position = text === lastSearch.text ? (lastSearch.position + 1) % found.length : 0;
  lastSearch = { text, position };
  search.querySelector("output").value = found.length
    ? `${position + 1} of ${found.length}`
    : "No such job";
  if (!found.length) return clearSelection();
  select(found[position]);
  reveal(found[position]);
});
