"use strict";

const MOST_ROWS = 500;
const MOST_LABELS = 60;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b"];
const DASHES = ["solid", "dash", "dashdot", "longdash"];

const byId = (id) => document.getElementById(id);
const { report, table } = JSON.parse(byId("data").textContent);

// Names are users' text: they enter the page only as text nodes, and Plotly only through `inert`.
const inert = (text) => text.replace(/[&<>%$]/g, (char) => `&#${char.charCodeAt(0)};`);
const short = (text) => (text.length > 48 ? `${text.slice(0, 14)}…${text.slice(-33)}` : text);
const unit = table?.unit ?? "s";
const quantity = { s: "Seconds", "CPU s": "CPU seconds" }[unit] ?? unit[0].toUpperCase() + unit.slice(1);
// A logarithmic axis has no place for zero.
const positive = (score) => Math.max(score, ["wall", "cpu"].includes(report.by) ? 1e-6 : 0.5);
const figure = (number) => (number >= 100 ? Math.round(number) : +number.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 9 });

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function plot(id, traces, layout) {
  const common = { margin: { t: 20, r: 20 }, font: { family: "system-ui, sans-serif" }, height: 480 };
  const buttons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  Plotly.react(id, traces, { ...common, ...layout }, { displaylogo: false, responsive: true, modeBarButtons: buttons });
}

const axis = (text, more) => ({ title: { text }, automargin: true, ...more });
const secondsAxis = (text, more) => axis(text, { type: "log", dtick: 1, exponentformat: "none", ...more });

// A cell is a string, a number, null, or {value, text}.
function sortableTable(id, headings, rows) {
  const element = byId(id);
  const valueOf = (cell) => cell?.value ?? cell ?? Infinity;
  const textOf = (cell) => (typeof cell === "number" ? figure(cell) : cell?.text ?? cell ?? "–");
  element.replaceChildren();
  const head = add(add(element, "thead"), "tr");
  const body = add(element, "tbody");
  const fill = () => {
    body.replaceChildren();
    for (const row of rows.slice(0, MOST_ROWS)) {
      const line = add(body, "tr");
      row.forEach((cell) => add(line, "td", textOf(cell)));
    }
  };
  headings.forEach((heading, column) => {
    const cell = add(head, "th");
    add(cell, "button", heading);
    cell.onclick = () => {
      const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of head.children) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      rows.sort((first, second) => {
        const [a, b] = [valueOf(first[column]), valueOf(second[column])];
        return sign * ((a > b) - (a < b));
      });
      fill();
    };
  });
  fill();
}

function showRanking() {
  const groups = [["all", report.overall], ...Object.entries(report.by_status)];
  groups.push(...Object.entries(report.by_folder).map(([folder, ranking]) => [`folder ${folder}`, ranking]));
  groups.forEach(([name, ranking]) => add(byId("group"), "option", `${name} (${ranking.formulas})`));
  byId("group").onchange = () => {
    const ranking = groups[byId("group").selectedIndex][1];
    const rows = [...ranking.standings, ranking.virtual_best].map((one) => [
      one.name + (one.wrong ? " (WRONG)" : "") + (one.unchecked ? ` (${one.unchecked} unchecked)` : ""),
      one.solved,
      one.par2,
      { value: one.par2_interval[0], text: one.par2_interval.map(figure).join(" to ") },
      one.wins,
      one.alone,
      one.decisions,
      one.conflicts,
      one.flips,
    ]);
    const score = `PAR-2${unit === "s" ? "" : ` in ${unit}`} at ${report.timeout} s`;
    const headings = ["Solved", score, "95% interval", "Wins", "Alone", "Decisions", "Conflicts", "Flips"];
    sortableTable("ranking", ["Configuration", ...headings], rows);
    byId("group-verdict").textContent = ranking === report.overall ? "" : ranking.verdict;
  };
  byId("group").onchange();
}

// A run is [score, weight]. It counts for the share of a formula that its seed is. A solved one
// scores at most half the penalty, give or take rounding.
function cactusLine(name, runs, line) {
  const solved = runs.filter(([seconds]) => seconds < 0.75 * report.penalty).sort((a, b) => a[0] - b[0]);
  let count = 0;
  return {
    name: inert(short(name)),
    x: solved.length ? solved.map(([, weight]) => (count += weight)) : [null],
    y: solved.length ? solved.map(([seconds]) => positive(seconds)) : [null],
    mode: solved.length > MOST_LABELS ? "lines" : "lines+markers",
    marker: { size: 4 },
    line,
  };
}

function showCactus(columns) {
  const cells = table.names.map(() => table.formulas.map(() => []));
  const [places, entrants, times] = table.runs;
  times.forEach((seconds, run) => cells[entrants[run]][places[run]].push(seconds));
  const weighted = (lists) => lists.flatMap((list) => list.map((seconds) => [seconds, 1 / list.length]));
  const traces = columns.map((column, rank) => {
    const line = { color: COLOURS[rank % COLOURS.length], dash: DASHES[Math.floor(rank / COLOURS.length) % DASHES.length] };
    return cactusLine(table.names[column], weighted(cells[column]), line);
  });
  const sound = columns.filter((column) => !table.wrong[column]);
  const fastest = (row) => sound.reduce((first, other) => (row[other] < row[first] ? other : first));
  const best = sound.length ? table.par2.map((row, place) => cells[fastest(row)][place]) : [];
  traces.push(cactusLine("virtual best", weighted(best), { color: "#444", dash: "dot" }));
  const xaxis = axis(`Formulas solved, of ${table.formulas.length}`, { rangemode: "tozero" });
  plot("cactus", traces, { xaxis, yaxis: secondsAxis(quantity), showlegend: true });
}

function showScatter(columns) {
  const draw = () => {
    const [across, up] = ["across", "up"].map((id) => columns[byId(id).selectedIndex]);
    const traces = ["SAT", "UNSAT", "UNKNOWN"].map((status, index) => {
      const places = [...table.formulas.keys()].filter((place) => table.statuses[place] === status);
      return {
        name: status,
        mode: "markers",
        x: places.map((place) => positive(table.par2[place][across])),
        y: places.map((place) => positive(table.par2[place][up])),
        text: places.map((place) => inert(table.formulas[place])),
        hoverinfo: "text+x+y",
        marker: { color: COLOURS[index], symbol: ["circle", "x", "square"][index], size: 8, opacity: 0.7 },
      };
    });
    const least = table.par2.reduce((low, row) => Math.min(low, row[across], row[up]), report.penalty);
    const most = table.par2.reduce((high, row) => Math.max(high, row[across], row[up]), 0);
    const ends = [positive(least) / 1.5, 1.5 * positive(most)];
    traces.push({ x: ends, y: ends, mode: "lines", line: { color: "#999", width: 1 }, showlegend: false, hoverinfo: "skip" });
    const side = (column, more) =>
      secondsAxis(`${inert(short(table.names[column]))}, ${quantity.toLowerCase()}`, { range: ends.map(Math.log10), constrain: "domain", ...more });
    plot("scatter", traces, { xaxis: side(across), yaxis: side(up, { scaleanchor: "x" }), height: 540 });
  };
  ["across", "up"].forEach((id, index) => {
    columns.forEach((column) => add(byId(id), "option", table.names[column]));
    byId(id).selectedIndex = Math.min(index, columns.length - 1);
    byId(id).onchange = draw;
  });
  draw();
}

function timeText(place, column) {
  const share = table.solved[place][column];
  if (share === 0) return "unsolved";
  return figure(table.par2[place][column]) + (share < 1 ? ` (${Math.round(100 * share)}% solved)` : "");
}

function showHeatMap(columns, places) {
  const ticks = (names) => ({ tickvals: [...names.keys()], ticktext: names.map((name) => inert(short(name))) });
  const labelled = places.length <= MOST_LABELS;
  const powers = Array.from({ length: 20 }, (_, index) => index - 6);
  const trace = {
    type: "heatmap",
    z: places.map((place) => columns.map((column) => Math.log10(positive(table.par2[place][column])))),
    text: places.map((place) =>
      columns.map((column) => [table.formulas[place], table.names[column], timeText(place, column)].map(inert).join("<br>")),
    ),
    hoverinfo: "text",
    colorscale: "Viridis",
    reversescale: true,
    colorbar: { title: { text: `PAR-2, ${unit}` }, tickvals: powers, ticktext: powers.map((power) => figure(10 ** power)) },
  };
  const rows = labelled ? ticks(places.map((place) => table.formulas[place])) : { showticklabels: false };
  plot("heat", [trace], {
    xaxis: axis("", { ...ticks(columns.map((column) => table.names[column])), side: "top", ticks: "" }),
    yaxis: axis(labelled ? "" : "Formulas, by name", { ...rows, autorange: "reversed", ticks: "" }),
    height: labelled ? 220 + 16 * places.length : 720,
  });
}

function showFormulas(columns, places) {
  byId("filter").oninput = () => {
    const kept = places.filter((place) => table.formulas[place].includes(byId("filter").value));
    const rows = kept.map((place) => [
      table.formulas[place],
      table.statuses[place],
      ...columns.map((column) => ({ value: table.par2[place][column], text: timeText(place, column) })),
    ]);
    sortableTable("formulas", ["Formula", "Status", ...columns.map((column) => table.names[column])], rows);
    const cut = kept.length > MOST_ROWS ? ` The first ${MOST_ROWS} of ${kept.length} are shown.` : "";
    byId("shown").textContent = `${quantity}, as a mean over seeds.${cut}`;
  };
  byId("filter").oninput();
}

function showWins(id, title, wins, helped) {
  const [own, others] = [wins, helped].map((counts) => new Map(Object.entries(counts)));
  const names = [...new Set([...own.keys(), ...others.keys()])];
  if (!names.length) return;
  add(byId("races"), "h2", title);
  add(byId("races"), "table").id = id;
  const kept = others.size ? 3 : 2;
  const rows = names.map((name) => [name, own.get(name) ?? 0, others.get(name) ?? 0].slice(0, kept));
  sortableTable(id, ["Configuration", "Won", "Won with help"].slice(0, kept), rows);
}

report.wrong.forEach((text) => add(byId("wrong"), "p", text));
report.notes.forEach((text) => add(byId("notes"), "p", text));
byId("verdict").textContent = report.overall?.verdict ?? "The database has no runs of a bench to rank.";
showWins("race-wins", "Races won", report.race_wins, report.helped_wins);
Object.entries(report.member_wins).forEach(([lineup, wins], index) =>
  showWins(`member-wins-${index}`, `Who won within ${lineup}`, wins, report.helped_member_wins[lineup]),
);
if (table) {
  byId("bench").hidden = false;
  const columns = report.overall.standings.map((one) => table.names.indexOf(one.name));
  const collator = new Intl.Collator("en", { numeric: true });
  const places = [...table.formulas.keys()].sort((a, b) => collator.compare(table.formulas[a], table.formulas[b]));
  showRanking();
  showCactus(columns);
  showScatter(columns);
  showHeatMap(columns, places);
  showFormulas(columns, places);
}
