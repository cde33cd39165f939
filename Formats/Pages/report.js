// @ts-check
"use strict";

/**
 * @typedef {{name: string, from: number, step: number, count: number}} GridAxis
 * @typedef {{place: string, columns: GridAxis, rows: GridAxis,
 *   pointsPerWavelength: number} & Record<"level" | "total" | "scattered", string>} Slice
 * @typedef {{start: string, quarter: string, moduli: string[]}} Pattern
 * @typedef {{k: number, folder: string?, status: string, message: string?,
 *   formulation: string?, elements: number?, estimatedError: number?}} Part
 * @typedef {Record<string, number>} Excitation A row of excitations.csv, with NaN for an empty cell.
 */

/** A picture in decibels shows this much below its largest value. */
const DECIBELS_SHOWN = 50;

/** The library is packed, which makes the file a third as large. @type {() => Promise<void>} */
async function loadPlotly() {
  const packed = new Blob([decode(byId("plotly").textContent?.trim() ?? "")]);
  const source = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).text();
  document.head.append(element("script", source));
}

/** @type {(csv: string) => Excitation[]} */
function readTable(csv) {
  const [names, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, parseFloat(cells[i])])));
}

/** @type {(id: string, facts: Record<string, string>) => void} */
function showFacts(id, facts) {
  byId(id).append(...Object.entries(facts).flatMap(([label, text]) => [element("dt", label), element("dd", text)]));
}

/** @type {(slice: Slice?) => Promise<unknown>} */
async function showSlice(slice) {
  if (!slice) {
    byId("slice").textContent = "The field could not be evaluated on a plane. Choose one with abem eval --plane.";
    return;
  }

  const { columns, rows } = slice;
  const coarse = slice.pointsPerWavelength < 3;
  const waves = { "total pressure": slice.total, "scattered pressure": slice.scattered };
  const level = { "sound pressure level": slice.level };
  /** @type {Record<string, string>} */
  const choices = coarse ? { ...level, ...waves } : { ...waves, ...level };
  byId("slice-caption").textContent =
    `Excitation 0 on the plane ${slice.place}. Grey is not in the medium.` +
    (coarse
      ? " This grid is too coarse for the wave, and may show patterns that are not there; --plane writes a finer one."
      : "");
  return offer("slice-choice", Object.keys(choices), (name) => {
    const values = floats(choices[name]);
    const [low, high] = bulk(values, 0.005);
    const peak = Math.max(-low, high);
    const colours =
      name in level
        ? { zmin: Math.max(low, high - DECIBELS_SHOWN), zmax: high, colorscale: "Viridis", colorbar: colourBar("dB") }
        : {
            zmin: -peak,
            zmax: peak,
            colorscale: [
              [0, "#1d4f91"],
              [0.5, "#ffffff"],
              [1, "#b2182b"],
            ],
            colorbar: colourBar("real part, Pa"),
          };
    const z = Array.from({ length: rows.count }, (_, n) =>
      Array.from(values.subarray(n * columns.count, (n + 1) * columns.count), (value) =>
        Number.isFinite(value) ? value : null,
      ),
    );
    const grid = { x0: columns.from, dx: columns.step, y0: rows.from, dy: rows.step };
    const hovertemplate = "%{x:.3g}, %{y:.3g}: %{z:.3g}<extra></extra>";
    const plain = { showgrid: false, constrain: "domain" };
    return draw(
      "slice",
      [{ type: "heatmap", z, ...grid, ...colours, zsmooth: "best", hoverongaps: false, hovertemplate }],
      {
        plot_bgcolor: "#7d8792",
        xaxis: axis(`${columns.name}, m`, plain),
        yaxis: axis(`${rows.name}, m`, { ...plain, scaleanchor: "x" }),
      },
    );
  });
}

/** @type {(pattern: Pattern) => Promise<unknown>} */
function showPattern({ start, quarter, moduli }) {
  const levels = moduli.map((text) => floats(text).map((modulus) => 20 * Math.log10(modulus)));
  const top = 5 * Math.ceil(Math.max(...levels.map((values) => bulk(values, 0)[1])) / 5);
  const traces = levels.map((values, n) => ({
    type: "scatterpolar",
    mode: "lines",
    name: `excitation ${n}`,
    r: [...values, values[0]].map((value) => Math.max(value, top - DECIBELS_SHOWN)),
    theta0: 0,
    dtheta: 360 / values.length,
  }));
  byId("pattern-caption").textContent =
    `20 log₁₀ |F| in dB, with a point source's own field. 0° is ${start}, and 90° is ${quarter}.`;
  const polar = {
    radialaxis: { range: [top - DECIBELS_SHOWN, top], dtick: 10, showline: false },
    angularaxis: { dtick: 30 },
  };
  return draw("pattern", traces, { polar, margin: { l: 40, r: 40, t: 50, b: 30 }, legend: { x: 0, y: 1.1 } });
}

/** @type {(echoes: Excitation[]) => Promise<unknown>} */
function showEchoes(echoes) {
  // Waves out of the horizontal plane do not lie on one curve.
  const mode = echoes.every((echo) => echo.z === 0) ? "lines+markers" : "markers";
  const sorted = [...echoes].sort((a, b) => a.azimuth_deg - b.azimuth_deg);
  const trace = { mode, x: sorted.map((echo) => echo.azimuth_deg), y: sorted.map((echo) => echo.monostatic_ts_db) };
  return draw("monostatic", [trace], { xaxis: axis("azimuth that the wave comes from, degrees"), yaxis: axis("dB") });
}

/** @type {(sweep: {parts: Part[], excitations: string}) => Promise<unknown>} */
async function showSweep({ parts, excitations }) {
  byId("parts").append(
    ...parts.map((part) => {
      const link = part.folder
        ? Object.assign(element("a", part.folder), { href: `./${encodeURIComponent(part.folder)}/report.html` })
        : "";
      const facts = [part.formulation ?? "", whole(part.elements), percent(part.estimatedError)];
      return row([`${Number(part.k.toPrecision(6))}`, badge(part.status), ...facts, link, part.message ?? ""]);
    }),
  );
  const rows = readTable(excitations).sort((a, b) => a.k - b.k);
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

  return offer(
    "sweep-choice",
    quantities.map(([name]) => name),
    (name) => {
      const column = Object.fromEntries(quantities)[name];
      const known = rows.filter((one) => Number.isFinite(one[column]));
      const traces = [...new Set(known.map((one) => one.excitation))].map((number, place) => {
        const own = known.filter((one) => one.excitation === number);
        const [x, y] = [own.map((one) => one.frequency_hz), own.map((one) => one[column])];
        return {
          name: `excitation ${number}`,
          mode: "lines+markers",
          x,
          y,
          visible: place < COLOURS.length || "legendonly",
        };
      });
      const layout = {
        xaxis: axis("frequency, Hz", { exponentformat: "none" }),
        yaxis: axis(name),
        legend: {},
        uirevision: name,
      };
      return draw("sweep-plot", traces, layout);
    },
  );
}

/** @type {() => Promise<void>} */
async function showReport() {
  const [run, sweep] = ["run-data", "sweep-data"].map((id) => JSON.parse(byId(id).textContent ?? ""));
  /** @type {Level[]} */
  const levels = run.levels;
  /** @type {string[]} */
  const states = sweep.parts?.map((/** @type {Part} */ part) => part.status) ?? [run.status];
  const echoes = readTable(run.excitations).filter((one) => Number.isFinite(one.monostatic_ts_db));
  document.title = `${run.name} · AbemCluster`;
  byId("name").textContent = run.name;
  byId("version").textContent = run.version;
  byId("status").append(...[...new Set(states)].flatMap((state) => [badge(state), " "]));
  showList("notes", run.notes);
  showFacts("facts", run.facts);
  showFacts("conventions", run.conventions);
  byId("levels").append(
    ...levels.map((one) => {
      const [eta, matrix] = [one.etaSquared?.toExponential(3) ?? "singular", (one.matrixBytes / 2 ** 20).toFixed(1)];
      return row([
        `${one.level}`,
        whole(one.elements),
        eta,
        percent(one.estimatedError),
        whole(one.iterations),
        matrix,
      ]);
    }),
  );
  byId("sweep").hidden = !sweep.parts;
  byId("directivity").hidden = !run.pattern;
  byId("echoes").hidden = echoes.length < 3;

  await loadPlotly();
  await Promise.all([
    sweep.parts && showSweep(sweep),
    drawConvergence("convergence", levels, run.tolerance),
    drawLevelCost("cost", levels),
    run.pattern && showPattern(run.pattern),
    byId("echoes").hidden || showEchoes(echoes),
    showSlice(run.slice),
  ]);

  // The rest of the page is painted before the slowest part starts.
  await new Promise((resume) => setTimeout(resume));
  await showSurface(run.surface);
  document.body.dataset.state = "drawn";
}

showReport();
