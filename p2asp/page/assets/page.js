// Selection, zoom, search and keyboard use of the chart. The page reads in full without this.
"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// On paper nothing can be unfolded, so the owner's lists and the checking command are opened.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = all("#answers details:not([open]), #verify:not([open])");
  unfolded = unfolded.filter((details) => all("tr, li", details).length <= 40);
  for (const details of unfolded) details.open = true;
});
addEventListener("afterprint", () => unfolded.forEach((details) => (details.open = false)));

if (byId("jobs")) enliven(JSON.parse(byId("jobs").textContent));

function enliven(jobs) {
  const chart = byId("chart");
  const panel = byId("selected");
  const search = byId("find");
  const indexOf = (element) => Number(element.dataset.job);
  const successors = jobs.map(() => []);
  jobs.forEach((job, index) => {
    for (const [earlier, ...kind] of job.after) successors[earlier].push([index, ...kind]);
  });

  // The bars of the view that is shown, row by row. A job can have one on each of its resources.
  let view, bars, barOf, current;
  let selected = null;

  function enterView() {
    const key = document.querySelector("#views :checked")?.value ?? "job";
    view = chart.querySelector(`[data-view="${key}"]`);
    bars = all(".job", view);
    barOf = new Map(bars.toReversed().map((bar) => [indexOf(bar), bar]));
    for (const bar of bars) {
      bar.setAttribute("role", "button");
      bar.setAttribute("tabindex", -1);
    }
    current = bars[0];
    makeCurrent(barOf.get(selected) ?? current);
    if (selected !== null) select(selected);
  }

  // The chart is one stop for the Tab key, however many jobs it has.
  function makeCurrent(bar) {
    current.setAttribute("tabindex", -1);
    current = bar;
    bar.setAttribute("tabindex", 0);
  }

  const shapeOf = (bar) => bar.querySelector(".shape");

  function reveal(bar) {
    if (!panel.hidden) {
      byId("schedule").lastElementChild.scrollIntoView({ block: "nearest" });
    }
    shapeOf(bar).scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function focusOn(bar) {
    makeCurrent(bar);
    bar.focus({ preventScroll: true });
    reveal(bar);
  }

  function clearSelection() {
    for (const element of all("[aria-pressed], .chosen, .predecessor, .successor", chart)) {
      element.removeAttribute("aria-pressed");
      element.classList.remove("chosen", "predecessor", "successor");
    }
    byId("links")?.remove();
    selected = null;
    panel.hidden = true;
  }

  function showNeighbours(relation, links) {
    const list = document.createDocumentFragment();
    for (const [index, , remark] of links) {
      barOf.get(index).classList.add(relation);
      byId(`job-${index}`).classList.add(relation);
      const link = list.appendChild(document.createElement("a"));
      const textContent = jobs[index].name + remark;
      Object.assign(link, { href: `#job-${index}`, dir: "auto", textContent });
    }
    byId(`${relation}s`).replaceChildren(links.length ? list : "nothing");
  }

  function select(index) {
    const { name, id, facts, slip, after } = jobs[index];
    clearSelection();
    selected = index;
    makeCurrent(indexOf(current) === index ? current : barOf.get(index));
    for (const bar of all(`.job[data-job="${index}"]`, view)) {
      bar.setAttribute("aria-pressed", "true");
    }
    byId(`job-${index}`).classList.add("chosen");
    panel.hidden = false;
    panel.querySelector("h3").textContent = name;
    byId("facts").textContent = name === id ? facts : `${facts} · id ${id}`;
    byId("slip").textContent = slip;
    showNeighbours("predecessor", after);
    showNeighbours("successor", successors[index]);
    drawLinks();
  }

  // The selected job's arrows, and a dotted line as far as it can slip.
  function drawLinks() {
    byId("links")?.remove();
    if (selected === null) return;
    const origin = view.getBoundingClientRect();
    const track = current.closest(".track").getBoundingClientRect();
    const x = (percent) => track.left - origin.left + (track.width * percent) / 100;
    const y = (index) => {
      const box = shapeOf(index === selected ? current : barOf.get(index)).getBoundingClientRect();
      return box.top + box.height / 2 - origin.top;
    };
    const edge = (index, letter) => x(letter === "S" ? jobs[index].start : jobs[index].end);
    const arrow = (from, to, type) => {
      const [down, turn] = [Math.sign(y(to) - y(from)), edge(to, type[1]) + 3];
      const head = down ? `V${y(to) - 8 * down}l-4 ${-5 * down}m8 0l-4 ${5 * down}` : "";
      // In a lane the line runs below the bars, so that it does not strike out their names.
      const below = view.dataset.view === "job" ? 0 : 11;
      return `M${edge(from, type[0])} ${y(from)}v${below}H${turn}${head || `v${-below}`}`;
    };
    const { after, end, latest } = jobs[selected];
    const arrows = [
      ...after.map(([index, type]) => arrow(index, selected, type)),
      ...successors[selected].map(([index, type]) => arrow(selected, index, type)),
    ];
    const create = (tag) => document.createElementNS(current.namespaceURI, tag);
    const overlay = create("svg");
    overlay.id = "links";
    const draw = (kind, path) => {
      const element = overlay.appendChild(create("path"));
      element.setAttribute("class", kind);
      element.setAttribute("d", path);
    };
    draw("arrows", arrows.join(""));
    if (latest > end) draw("slip", `M${x(end)} ${y(selected) + 5}H${x(latest)}m0 4v-14`);
    view.append(overlay);
  }

  const MOST_ZOOM = 256;
  let zoom = 1;

  // The selected job stays where it is, or else the middle of what is shown.
  function zoomTo(wanted) {
    const track = () => chart.querySelector(".track").getBoundingClientRect();
    const labels = chart.querySelector(".labels").getBoundingClientRect();
    const [before, right] = [track(), chart.getBoundingClientRect().right];
    const own = selected === null ? -1 : before.left + (before.width * jobs[selected].start) / 100;
    const anchor = own >= labels.right && own <= right ? own : (labels.right + right) / 2;
    zoom = Math.max(1, Math.min(MOST_ZOOM, wanted));
    chart.style.setProperty("--zoom", zoom);
    const after = track();
    chart.scrollLeft += after.left + (after.width * (anchor - before.left)) / before.width - anchor;
    drawLinks();
  }

  const JOBS_PER_PAGE = 25;
  const onward = (count) =>
    bars[Math.max(0, Math.min(bars.length - 1, bars.indexOf(current) + count))];

  // The bar that starts nearest in time on the next row that has any.
  function nextRow(direction) {
    const top = (bar) => Math.round(shapeOf(bar).getBoundingClientRect().top / 4);
    const distance = (bar) => Math.abs(jobs[indexOf(bar)].start - jobs[indexOf(current)].start);
    let at = bars.indexOf(current);
    while (bars[at] && top(bars[at]) === top(current)) at += direction;
    let nearest = bars[at];
    for (; bars[at] && top(bars[at]) === top(nearest); at += direction) {
      if (distance(bars[at]) < distance(nearest)) nearest = bars[at];
    }
    return nearest ?? current;
  }

  function toggle(bar) {
    makeCurrent(bar);
    if (indexOf(bar) === selected) clearSelection();
    else select(indexOf(bar));
    focusOn(bar);
  }

  const keys = {
    ArrowLeft: () => focusOn(onward(-1)),
    ArrowRight: () => focusOn(onward(1)),
    ArrowUp: () => focusOn(nextRow(-1)),
    ArrowDown: () => focusOn(nextRow(1)),
    PageUp: () => focusOn(onward(-JOBS_PER_PAGE)),
    PageDown: () => focusOn(onward(JOBS_PER_PAGE)),
    Home: () => focusOn(bars[0]),
    End: () => focusOn(bars.at(-1)),
    Enter: () => toggle(current),
    " ": () => toggle(current),
    "+": () => zoomTo(zoom * 2),
    "=": () => zoomTo(zoom * 2),
    "-": () => zoomTo(zoom / 2),
  };

  chart.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });

  chart.addEventListener("click", (event) => {
    const target = event.target.closest("[data-job]");
    if (target) toggle(target.matches(".job") ? target : barOf.get(indexOf(target)));
  });

  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="#job-"]');
    if (!link) return;
    event.preventDefault();
    select(Number(link.getAttribute("href").slice("#job-".length)));
    focusOn(current);
  });

  byId("overview")?.addEventListener("click", (event) => {
    const track = event.target.closest(".track")?.getBoundingClientRect();
    if (!track) return;
    const percent = (100 * (event.clientX - track.left)) / track.width;
    const distance = (bar) => Math.abs(jobs[indexOf(bar)].start - percent);
    focusOn(bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best)));
  });

  function closePanel() {
    const hadFocus = panel.contains(document.activeElement);
    clearSelection();
    if (hadFocus) focusOn(current);
  }

  let lastSearch = { text: null, position: -1 };
  search.addEventListener("submit", (event) => {
    event.preventDefault();
    const text = search.querySelector("input").value.trim().toLowerCase();
    const termsOf = (index) => [jobs[index].name.toLowerCase(), jobs[index].id.toLowerCase()];
    const having = (test) => [...jobs.keys()].filter((index) => termsOf(index).some(test));
    const exact = having((term) => term === text);
    const found = [...new Set([...exact, ...having((term) => term.includes(text))])];
    const position = text === lastSearch.text ? (lastSearch.position + 1) % found.length : 0;
    lastSearch = { text, position };
    search.querySelector("output").value = found.length
      ? `${position + 1} of ${found.length}`
      : "No such job";
    if (!found.length) return clearSelection();
    select(found[position]);
    reveal(current);
  });

  byId("clear").addEventListener("click", closePanel);
  document.addEventListener("keydown", (event) => event.key === "Escape" && closePanel());
  byId("views")?.addEventListener("change", enterView);
  byId("zoom-in").addEventListener("click", () => zoomTo(zoom * 2));
  byId("zoom-out").addEventListener("click", () => zoomTo(zoom / 2));
  byId("zoom-fit").addEventListener("click", () => zoomTo(1));
  addEventListener("resize", drawLinks);
  // The axis's lines reach down over the rows, and must not cross the names as it scrolls.
  chart.addEventListener("scroll", () => {
    const clip = `inset(0 -10px -100vh ${chart.scrollLeft - 10}px)`;
    chart.querySelector(".track").style.clipPath = clip;
  });
  for (const element of all(".scripted")) element.hidden = false;
  enterView();
}
