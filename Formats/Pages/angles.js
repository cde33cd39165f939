// @ts-check
// The report's plots over angles: the directivity pattern and the monostatic target strength.
"use strict";

/** @typedef {{start: string, quarter: string, scale: string, excitations: number, levels: string[]}} Pattern */

/** No line joins echoes that are more degrees apart than this. */
const WIDEST_STEP_JOINED = 15;

/** @type {(pattern: Pattern) => Promise<unknown>} */
function showPattern({ start, quarter, scale, excitations, levels }) {
  const curves = levels.map(floats);
  const [, highest] = bulk(Float32Array.from(curves.flatMap((values) => [...values])), 0);
  const top = 5 * Math.ceil(highest / 5);
  const floor = top - DECIBELS_SHOWN;
  const traces = curves.map((values, n) => {
    const closed = [...values, values[0]];
    return {
      type: "scatterpolar",
      mode: "lines",
      name: legendOf(n),
      r: closed.map((value) => Math.max(value, floor)),
      theta0: 0,
      dtheta: 360 / values.length,
      customdata: closed,
      hovertemplate: "%{theta}: %{customdata:.1f} dB",
    };
  });
  byId("pattern-caption").textContent =
    `${scale} 0° is ${start}, and 90° is ${quarter}. The centre is ${floor} dB` +
    (curves.some((values) => values.some((value) => value < floor)) ? ", and lower levels are drawn there." : ".") +
    (excitations > curves.length ? ` These are the first ${curves.length} of ${whole(excitations)} excitations.` : "");
  const polar = { radialaxis: { range: [floor, top], dtick: 10, showline: false }, angularaxis: { dtick: 30 } };
  return draw("pattern", traces, { polar, margin: { l: 40, r: 40, t: 50, b: 30 }, legend: { x: 0, y: 1.1 } });
}

/**
 * Sorts echoes by azimuth, starting after the widest arc that has none. So 300, 0 and 60 become -60, 0 and 60.
 * @type {(echoes: Excitation[]) => Excitation[]}
 */
function unwrap(echoes) {
  const sorted = [...echoes].sort((a, b) => a.azimuth_deg - b.azimuth_deg);
  const angles = sorted.map((echo) => echo.azimuth_deg);
  const arcs = angles.map((angle, n) => angle - (n ? angles[n - 1] : angles[angles.length - 1] - 360));
  const widest = Math.max(...arcs);
  const first = arcs.findIndex((arc) => arc > widest - 1e-6);
  const turned = sorted.slice(first).map((echo) => ({ ...echo, azimuth_deg: echo.azimuth_deg - 360 }));
  return first ? [...turned, ...sorted.slice(0, first)] : sorted;
}

/**
 * A line through sorted echoes. It is broken at each step that is wide, or much wider than the usual one.
 * @type {(echoes: Excitation[]) => {x: number[], y: number[]}}
 */
function joinNeighbours(echoes) {
  const steps = echoes.map((echo, n) => (n ? echo.azimuth_deg - echoes[n - 1].azimuth_deg : 0));
  const sorted = steps.filter((step) => step > 1e-6).sort((a, b) => a - b);
  const widest = Math.min(WIDEST_STEP_JOINED, 1.5 * sorted[(sorted.length - 1) >> 1]) + 1e-6;
  const [x, y] = ["azimuth_deg", "monostatic_ts_db"].map((column) =>
    echoes.flatMap((echo, n) => (steps[n] > widest ? [NaN, echo[column]] : [echo[column]])),
  );
  return { x, y };
}

/** @type {(echoes: Excitation[]) => Promise<unknown>} */
function showEchoes(echoes) {
  const sorted = unwrap(echoes);
  const horizontal = sorted.filter((echo) => echo.z === 0);
  const dots = {
    mode: "markers",
    x: sorted.map((echo) => echo.azimuth_deg),
    y: sorted.map((echo) => echo.monostatic_ts_db),
    marker: { color: COLOURS[0], symbol: sorted.map((echo) => (echo.z === 0 ? "circle" : "diamond-open")) },
    hovertemplate: "%{x}°: %{y:.1f} dB<extra></extra>",
  };
  const line = { mode: "lines", ...joinNeighbours(horizontal), line: { color: COLOURS[0] }, hoverinfo: "skip" };
  byId("monostatic-caption").textContent =
    "Each mark is a wave that was solved, as monostatic_ts_db in excitations.csv. A line joins only close neighbours." +
    (horizontal.length < sorted.length ? " Diamonds are waves from above or below the plane z = 0." : "");
  const xaxis = axis("azimuth that the wave comes from, degrees");
  return draw("monostatic", [dots, line], { showlegend: false, xaxis, yaxis: axis("dB") });
}
