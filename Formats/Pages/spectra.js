// @ts-check
// A sweep's response at each point, its bands, and its directivity over frequency and angle.
"use strict";

/**
 * @typedef {{point: number, place: string, k: number[], levels: string[]}} PointResponse
 * @typedef {{name: string, caption: string, relative: boolean, k: number[], angles: string, levels: string}} AngleMap
 */

/** A map shows this much below its largest value. */
const DECIBELS_MAPPED = 30;

/** @type {(sweep: Sweep) => Promise<unknown>} */
function showSpectra(sweep) {
  const shown = { response: sweep.responses.length > 0, bands: sweep.bands !== null, map: sweep.maps.length > 0 };
  for (const [id, isShown] of Object.entries(shown)) {
    byId(id).hidden = !isShown;
    byId(id).classList.toggle("wide", id === "map" || !(shown.response && shown.bands));
  }
  return Promise.all([
    shown.response && showResponses(sweep),
    sweep.bands && showBands(readTable(sweep.bands)),
    shown.map && showMaps(sweep),
  ]);
}

/** @type {(sweep: Sweep) => Promise<unknown>} */
function showResponses(sweep) {
  const byName = new Map(sweep.responses.map((one) => [`point ${one.point}, ${one.place} m`, one]));
  byId("response-caption").textContent = "The level of the total field, as spl_db in field.csv.";
  return offer("response-choice", [...byName.keys()], (name) => {
    const { k, levels } = /** @type {PointResponse} */ (byName.get(name));
    const places = new Map(k.map((own, n) => [own, n]));
    const traces = levels.map(floats).map((own, n) => curveOver(sweep, n, (at) => own[places.get(at) ?? -1]));
    byId("response-plot").dataset.subject = name;
    return draw("response-plot", traces, { xaxis: waveAxis(sweep).xaxis, yaxis: axis("sound pressure level, dB") });
  });
}

/** @type {(rows: Excitation[]) => Promise<unknown>} */
function showBands(rows) {
  /** @type {(row: Excitation) => string} */
  const placeOf = ({ point }) => (Number.isNaN(point) ? "sound power" : `point ${point}`);
  const columns = { "mean, dB": "mean_db", "mean, dB(A)": "mean_dba", "sum, dB": "sum_db", "sum, dB(A)": "sum_dba" };
  const [place, level] = ["bands-choice", "bands-level"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
  level.replaceChildren(...Object.entries(columns).map(([name, column]) => new Option(name, column)));

  const show = () => {
    const own = rows.filter((row) => placeOf(row) === place.value);
    const [bands, totals] = [false, true].map((isTotal) => own.filter((row) => Number.isNaN(row.band_hz) === isTotal));
    const traces = totals.map(({ excitation }) => {
      const its = bands.filter((row) => row.excitation === excitation);
      const [x, y] = [its.map((row) => `${row.band_hz}`), its.map((row) => row[level.value])];
      return { name: legendOf(excitation), mode: "lines+markers", line: { shape: "hvh" }, x, y };
    });
    const overall = totals.map((row) => `${row[level.value].toFixed(1)} for ${excitationNames[row.excitation]}`);
    const unit = level.value.endsWith("a") ? "dB(A)" : "dB";
    byId("bands-caption").textContent = `${level.value} in bands.csv. All bands, in ${unit}: ${overall.join(", ")}.`;
    byId("bands-plot").dataset.subject = `${place.value} ${level.value}`;
    return draw("bands-plot", traces, { xaxis: axis("band, Hz", { type: "category" }), yaxis: axis(unit) });
  };
  level.onchange = show;
  return offer("bands-choice", [...new Set(rows.map(placeOf))], show);
}

/** @type {(sweep: Sweep) => Promise<unknown>} Angles run from -180 to 180 degrees, so that ahead is in the middle. */
function showMaps(sweep) {
  const { xaxis, at } = waveAxis(sweep);
  const byName = new Map(sweep.maps.map((map) => [map.name, map]));
  return offer("map-choice", [...byName.keys()], (name) => {
    const map = /** @type {AngleMap} */ (byName.get(name));
    const [angles, levels] = [[...floats(map.angles)].map((one) => (one > 180 ? one - 360 : one)), floats(map.levels)];
    const rows = map.k.map((_, n) => levels.subarray(n * angles.length, (n + 1) * angles.length));
    const highest = rows.map((row) => Math.max(...row.filter(Number.isFinite)));
    const top = map.relative ? 0 : 5 * Math.ceil(Math.max(...highest) / 5);
    const order = [...angles.keys()].sort((a, b) => angles[a] - angles[b]);
    const trace = {
      type: "heatmap",
      x: map.k.map(at),
      y: order.map((n) => angles[n]),
      z: order.map((n) => rows.map((row, line) => row[n] - (map.relative ? highest[line] : 0))),
      zmin: top - (map.relative ? DECIBELS_MAPPED : DECIBELS_SHOWN),
      zmax: top,
      colorscale: "Viridis",
      colorbar: { title: { text: "dB" }, thickness: 14 },
      hovertemplate: "%{x:.5~g}, %{y}°: %{z:.1f} dB<extra></extra>",
    };
    byId("map-caption").textContent = map.caption;
    byId("map-plot").dataset.subject = name;
    return draw("map-plot", [trace], { xaxis, yaxis: axis("angle, degrees", { dtick: 45 }) });
  });
}
