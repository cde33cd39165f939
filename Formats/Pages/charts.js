// @ts-check
// What the report and the dashboard share. Users' text goes into text nodes only, never to Plotly, which reads tags.
"use strict";

/**
 * @typedef {object} Level
 * @property {number} level
 * @property {number} elements
 * @property {number?} etaSquared
 * @property {number} [estimatedError]
 * @property {number} iterations
 * @property {number} matrixBytes
 * @property {string} assembleTime
 * @property {string} solveTime
 * @property {string} estimateTime
 * @property {string} refineTime
 */

/** Okabe and Ito's, which most colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555", "#b8a800"];

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(tag: string, ...content: (Node | string)[]) => HTMLElement} */
function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/** @type {(state: string) => HTMLElement} */
const badge = (state) => Object.assign(element("span", state), { className: `badge ${state}` });

/** @type {(cells: (Node | string)[]) => HTMLElement} */
const row = (cells) =>
  element(
    "tr",
    ...cells.map((cell) => Object.assign(element("td", cell), { title: typeof cell === "string" ? cell : "" })),
  );

/** @type {(id: string, lines: string[]) => void} Fills a list, and shows its section only if it has any lines. */
function showList(id, lines) {
  byId(id).replaceChildren(...lines.map((line) => element("li", line)));
  /** @type {HTMLElement} */ (byId(id).closest("section")).hidden = lines.length === 0;
}

/** @type {(count: number | null | undefined) => string} */
const whole = (count) => count?.toLocaleString("en-US") ?? "";

/** @type {(share: number | null | undefined) => string} */
const percent = (share) => (share == null ? "" : `${Number((100 * share).toPrecision(2))}%`);

/** @type {(span: string) => number} From .NET's [days.]hh:mm:ss.fffffff. */
function seconds(span) {
  const [first, minutes, rest] = span.split(":");
  const [hours, days = 0] = first.split(".").map(Number).reverse();
  return 3600 * (24 * days + hours) + 60 * Number(minutes) + Number(rest);
}

/** @type {(title: string, more?: object) => object} */
const axis = (title, more) => ({
  title: { text: title, standoff: 6 },
  gridcolor: "#e9edf2",
  zeroline: false,
  automargin: true,
  exponentformat: "power",
  ...more,
});

/** @type {(title: string, values: (number | null | undefined)[], more?: object) => object} */
function logAxis(title, values, more) {
  const logs = values.flatMap((value) => (value && value > 0 ? [Math.log10(value)] : []));
  const decades = Math.max(...logs) - Math.min(...logs);
  // Around a single value the axis spans two decades.
  const dtick = decades === 0 ? 1 : decades > 7 || decades < 0.7 ? undefined : decades > 2 ? 1 : "D2";
  return axis(title, { type: "log", dtick, tickformat: Math.min(...logs) < -3 ? "~e" : ",~r", ...more });
}

/**
 * A plot keeps the user's zoom until its data-subject, or that of an element around it, changes.
 * @type {(id: string, traces: object[], layout: object) => Promise<unknown>}
 */
function draw(id, traces, layout) {
  const style = {
    margin: { l: 10, r: 10, t: 26, b: 10 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2733" },
    colorway: COLOURS,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    uirevision: byId(id).closest("[data-subject]")?.getAttribute("data-subject") ?? "kept",
  };
  const settings = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d"] };
  return /** @type {any} */ (window).Plotly.react(id, traces, { ...style, ...layout }, settings);
}

/**
 * The least-squares line of log eta² over log N, through the later half of the levels.
 * @type {(levels: Level[]) => {slope: number, x: number[], y: number[]}?}
 */
function fitRate(levels) {
  const later = levels.slice(Math.min(Math.floor(levels.length / 2), Math.max(0, levels.length - 3)));
  const [xs, ys] = [later.map((one) => Math.log(one.elements)), later.map((one) => Math.log(one.etaSquared ?? NaN))];
  /** @type {(values: number[]) => number} */
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const [midX, midY] = [mean(xs), mean(ys)];
  const slope = mean(xs.map((x, i) => (x - midX) * (ys[i] - midY))) / mean(xs.map((x) => (x - midX) ** 2));
  const y = xs.map((x) => Math.exp(midY + slope * (x - midX)));
  return Number.isFinite(slope) ? { slope, x: later.map((one) => one.elements), y } : null;
}

/** @type {(id: string, levels: Level[], tolerance?: number?) => Promise<unknown>} */
function drawConvergence(id, levels, tolerance) {
  const solved = levels.filter((one) => one.etaSquared);
  const [x, y] = [solved.map((one) => one.elements), solved.map((one) => one.etaSquared)];
  const errors = solved.map((one) => one.estimatedError ?? null);
  const rate = fitRate(solved);
  /** @type {object[]} */
  const traces = [{ name: "η²", x, y, mode: "lines+markers" }];
  if (rate) {
    const line = { dash: "dash", color: "#1c2733", width: 1.5 };
    traces.push({ name: `slope ${rate.slope.toFixed(2)}`, x: rate.x, y: rate.y, mode: "lines", line });
  }
  if (errors.some(Boolean)) {
    const line = { color: COLOURS[1] };
    traces.push({ name: "estimated error", x, y: errors, yaxis: "y2", mode: "lines+markers", line });
    if (tolerance) {
      const level = x.map(() => tolerance);
      traces.push({ name: "tolerance", x, y: level, yaxis: "y2", mode: "lines", line: { ...line, dash: "dot" } });
    }
  }
  return draw(id, traces, {
    showlegend: true,
    xaxis: logAxis("elements N", x),
    yaxis: logAxis("η²", y),
    yaxis2: logAxis("estimated error", [...errors, tolerance], {
      overlaying: "y",
      side: "right",
      showgrid: false,
      tickformat: "~%",
    }),
  });
}

/** @type {(id: string, levels: Level[]) => Promise<unknown>} */
function drawLevelCost(id, levels) {
  const x = levels.map((one) => one.level);
  const hovertext = levels.map((one) => `${whole(one.elements)} elements, ${one.iterations} iterations`);
  const traces = /** @type {const} */ (["assemble", "solve", "estimate", "refine"]).map((name) => ({
    name,
    type: "bar",
    x,
    y: levels.map((one) => seconds(one[`${name}Time`])),
    hovertext,
  }));
  const dtick = Math.ceil(levels.length / 15) || 1;
  return draw(id, traces, {
    barmode: "stack",
    xaxis: axis("level", { dtick }),
    yaxis: axis("seconds", { exponentformat: "none" }),
  });
}
