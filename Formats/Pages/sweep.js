// @ts-check
// The top of a sweep's report.
"use strict";

/**
 * @typedef {{k: number, frequency: number, folder: string?, status: string, shortfall: string?, message: string?,
 *   solved: boolean, formulation: string?, elements: number?, estimatedError: number?}} Part
 * @typedef {object} Sweep
 * @property {string} name
 * @property {boolean} inHertz
 * @property {string[]} waves Each part's value, as the user gave it.
 * @property {Part[]} parts
 * @property {string[]} notes
 * @property {string} excitations
 * @property {PointResponse[]} responses
 * @property {string?} bands
 * @property {AngleMap[]} maps
 */

/** @type {(run: {status: string, shortfall: string?}) => string} */
const stateOf = ({ status, shortfall }) => shortfall ?? status;

/** @type {(part: Part) => boolean} */
const isInterpolated = (part) => !part.solved && part.estimatedError != null;

/**
 * The axis of a sweep's plots, and the place on it of each k. It is logarithmic if the values are spaced that way.
 * @type {(sweep: Sweep) => {xaxis: object, at: (k: number) => number}}
 */
function waveAxis({ inHertz, parts }) {
  const places = new Map(parts.map((part) => [part.k, inHertz ? part.frequency : part.k]));
  const x = [...places.values()].sort((a, b) => a - b);
  const isLog = x.length > 3 && x[0] > 0 && x[x.length - 1] - x[x.length - 2] > 2 * (x[1] - x[0]);
  const title = inHertz ? "frequency, Hz" : "k, rad/m";
  const xaxis = isLog ? logAxis(title, x) : axis(title, { exponentformat: "none" });
  return { xaxis, at: (k) => places.get(k) ?? NaN };
}

/**
 * A curve over a sweep. Solved values have a mark, and there is a gap at each k that has no value.
 * @type {(sweep: Sweep, number: number, valueAt: (k: number) => number | undefined) => object}
 */
function curveOver(sweep, number, valueAt) {
  const [sorted, { at }] = [[...sweep.parts].sort((a, b) => a.k - b.k), waveAxis(sweep)];
  const symbol = sorted.map((part) => (stateOf(part) === "finished" ? "circle" : "circle-open"));
  const size = sorted.map((part) => (isInterpolated(part) && stateOf(part) === "finished" ? 0 : 7));
  return {
    name: legendOf(number),
    mode: "lines+markers",
    x: sorted.map((part) => at(part.k)),
    y: sorted.map((part) => valueAt(part.k) ?? null),
    marker: { symbol, size, opacity: 1 },
  };
}

/** @type {(sweep: Sweep) => void} */
function showParts({ inHertz, waves, parts }) {
  if (!parts.some((part) => part.folder)) {
    byId("parts-title").textContent = inHertz ? "frequency" : "wavenumber";
  }
  byId("parts").append(
    ...parts.map((part, n) => {
      const href = `./${encodeURIComponent(part.folder ?? "")}/report.html`;
      const link = part.folder ? Object.assign(element("a", waves[n]), { href, title: part.folder }) : waves[n];
      const method = isInterpolated(part) ? "interpolated" : (part.formulation ?? "");
      const facts = [method, whole(part.elements), percent(part.estimatedError)];
      return row([link, badge(stateOf(part)), ...facts, part.message ?? ""]);
    }),
  );
  const short = parts.some((part) => (part.solved || isInterpolated(part)) && stateOf(part) !== "finished");
  const solved = parts.map((part, n) => ({ ...part, wave: waves[n] })).filter((part) => part.solved);
  const last = (solved[0].folder ? solved : solved.sort((a, b) => Math.abs(a.k) - Math.abs(b.k))).at(-1)?.wave;
  byId("sweep-caption").textContent =
    (parts.some(isInterpolated) ? `The ${solved.length} marks were solved, and the rest is interpolated. ` : "") +
    (short ? "Open marks are runs that fell short. " : "") +
    `Any warnings below are those of all runs. The rest of the page is for ${last}.`;
}

/** @type {(sweep: Sweep) => Promise<unknown>} */
async function showSweep(sweep) {
  const rows = readTable(sweep.excitations);
  const quantities = Object.entries({
    "monostatic target strength, dB": "monostatic_ts_db",
    "radiated power, dB": "power_db",
    "scattering cross-section": "scattering_cross_section",
  }).filter(([, column]) => rows.some((one) => Number.isFinite(one[column])));
  byId("sweep-plot").hidden = /** @type {HTMLElement} */ (byId("sweep-choice").parentElement).hidden =
    quantities.length === 0;
  if (quantities.length === 0) {
    return;
  }

  const byPlace = new Map(rows.map((one) => [`${one.excitation} ${one.k}`, one]));
  return offer(
    "sweep-choice",
    quantities.map(([name]) => name),
    (name) => {
      const column = Object.fromEntries(quantities)[name];
      const numbers = new Set(rows.filter((one) => Number.isFinite(one[column])).map((one) => one.excitation));
      const traces = [...numbers].map((number, place) => ({
        ...curveOver(sweep, number, (k) => byPlace.get(`${number} ${k}`)?.[column]),
        visible: place < COLOURS.length || "legendonly",
      }));
      byId("sweep-plot").dataset.subject = name;
      return draw("sweep-plot", traces, { xaxis: waveAxis(sweep).xaxis, yaxis: axis(name), legend: {} });
    },
  );
}
