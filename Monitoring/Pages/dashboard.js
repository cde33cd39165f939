// @ts-check
"use strict";

/**
 * @typedef {"product" | "preconditioner" | "orthogonalisation" | "communication"} Step
 * @typedef {{number: number, level: number, cost: Record<Step | "residual", number>}} Iteration
  * @typedef {"near" | "far" | "preconditioner" | "orthogonalisation" | "exchange" | "waiting"} Work
 * @typedef {{host: string, cost: Record<Work | "bytes", number>, awaited: number}} Patch
 * @typedef {{id: string, name: string, state: string, shortfall: string?, activity: string?,
 *   levels: Level[], events: string[], iterations: Iteration[], patches: Patch[]}} Job
 * @typedef {{name: string, state: string, cores: number, busyCores: number,
 *   resident: number, capacity: number?, reserved: number?}} Silo
 */

const PAUSE_MILLISECONDS = 1000;
const PATIENCE_MILLISECONDS = 10000;

/** What each part of the page was last made from. @type {Map<string, string>} */
const shown = new Map();

/** @type {(part: string, data: unknown) => boolean} A part that has not changed keeps its selection and tooltips. */
function isNew(part, data) {
  const [before, now] = [shown.get(part), JSON.stringify(data)];
  shown.set(part, now);
  return before !== now;
}

/** @type {(path: string) => Promise<any>} Null for what is not there. */
async function ask(path) {
  // A browser refuses to fetch from an address with a password in it.
  const address = new URL(`api/${path}`, location.origin + location.pathname);
  const answer = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) });
  if (!answer.ok && answer.status !== 404) {
    throw new RangeError(await answer.text());
  }
  return answer.ok ? answer.json() : null;
}

/** @type {(value: number, max: number, text: string) => HTMLElement} */
const gauge = (value, max, text) => element("span", Object.assign(element("meter"), { max, value }), text);

/** @type {(bytes: number) => string} */
const gibibytes = (bytes) => (bytes / 2 ** 30).toFixed(2);

/** @type {(silos: Silo[]) => void} */
function showSilos(silos) {
  const rows = silos.map(({ name, state, cores, busyCores, resident, capacity, reserved }) => {
    const load = gauge(busyCores, cores, `${busyCores.toFixed(1)} of ${cores}`);
    const memory = capacity
      ? gauge(reserved ?? 0, capacity, `${gibibytes(reserved ?? 0)} of ${gibibytes(capacity)}`)
      : "";
    const answers = state !== "silent" && state !== "lost";
    return row([name, badge(state), ...(answers ? [load, memory, gibibytes(resident)] : ["", "", ""])]);
  });
  byId("silos").replaceChildren(...rows);
}

/** @type {(jobs: Job[], chosen?: string) => void} */
function showJobs(jobs, chosen) {
  const rows = jobs.map(({ id, name, state, shortfall, levels: [last], events }) => {
    const link = Object.assign(element("a", id), { href: `#${id}` });
    const figures = [whole(last?.level), whole(last?.elements), percent(last?.estimatedError), whole(events.length)];
    const cells = [link, name, badge(shortfall ?? state), ...figures];
    return Object.assign(row(cells), { className: id === chosen ? "chosen" : "" });
  });
  byId("jobs").replaceChildren(...rows);
  byId("no-jobs").hidden = jobs.length > 0;
}

/** @type {(iterations: Iteration[]) => Promise<unknown>} */
function drawIterations(iterations) {
  const xaxis = axis("iteration", { exponentformat: "none" });
  const residuals = [...new Set(iterations.map((one) => one.level))].map((level) => {
    const own = iterations.filter((one) => one.level === level);
    const [x, y] = [own.map((one) => one.number), own.map((one) => one.cost.residual)];
    return {
      name: `level ${level}`,
      x,
      y,
      mode: "lines+markers",
      marker: { size: 3 },
      line: { color: COLOURS[level % 2 ? 4 : 0] },
    };
  });
  const steps = /** @type {Step[]} */ (["product", "preconditioner", "orthogonalisation", "communication"]).map(
    (name) => ({
      name,
      type: "bar",
      x: iterations.map((one) => one.number),
      y: iterations.map((one) => 1000 * one.cost[name]),
    }),
  );
  const yaxis = logAxis(
    "relative residual",
    iterations.map((one) => one.cost.residual),
  );
  return Promise.all([
    draw("residual", residuals, { showlegend: false, xaxis, yaxis }),
    draw("steps", steps, {
      barmode: "stack",
      bargap: 0,
      xaxis: { ...xaxis },
      yaxis: axis("milliseconds", { exponentformat: "none" }),
    }),
  ]);
}

/** @type {(patches: Patch[]) => Promise<unknown>} The figures are means over the latest level's iterations. */
function drawPatches(patches) {
  const [x, hovertext] = [[...patches.keys()], patches.map((patch) => patch.host)];
  const xaxis = axis("patch", { dtick: Math.ceil(patches.length / 16), tickformat: "d" });
  /** @type {[Work, string, string][]} */
  const kinds = [
    ["near", "near field", COLOURS[4]],
    ["far", "far field", COLOURS[0]],
    ["preconditioner", "preconditioner", COLOURS[1]],
    ["orthogonalisation", "orthogonalisation", COLOURS[2]],
    ["exchange", "exchange", COLOURS[3]],
    ["waiting", "waiting", "#c9d1d9"],
  ];
  const work = kinds.map(([kind, name, color]) => {
    return { name, type: "bar", x, y: patches.map((patch) => 1000 * patch.cost[kind]), hovertext, marker: { color } };
  });
  const sent = { type: "bar", x, y: patches.map((patch) => patch.cost.bytes / 2 ** 20), hovertext };
  const slowest = x.reduce((most, number) => (patches[number].awaited > patches[most].awaited ? number : most), 0);
  byId("awaited").textContent =
    patches.length > 1
      ? `The others wait most often for patch ${slowest} (${patches[slowest].host}): ` +
        `in ${Math.round(100 * patches[slowest].awaited)}% of this level's iterations.`
      : "";
  const plain = { exponentformat: "none", rangemode: "nonnegative" };
  return Promise.all([
    draw("patches", work, { barmode: "stack", xaxis, yaxis: axis("milliseconds", plain) }),
    draw("sent", [sent], { xaxis: { ...xaxis }, yaxis: axis("MiB in an iteration", plain) }),
  ]);
}

/** @type {(job: Job?) => Promise<void>} */
async function showJob(job) {
  document.querySelectorAll(".job").forEach((section) => section.toggleAttribute("hidden", !job));
  showList("events", job?.events ?? []);
  if (!job) {
    return;
  }

  document.body.dataset.subject = job.id;
  byId("heading").textContent = `${job.name} (${job.id})`;
  byId("activity").replaceChildren(badge(job.shortfall ?? job.state), ` ${job.activity ?? ""}`);
  if (isNew("levels", [job.id, job.levels])) {
    await Promise.all([drawConvergence("convergence", job.levels), drawLevelCost("cost", job.levels)]);
  }
  if (isNew("iterations", [job.id, job.iterations.at(-1)])) {
    await Promise.all([drawIterations(job.iterations), drawPatches(job.patches)]);
  }
}

/** @type {() => Promise<void>} With no job chosen, it follows the newest that runs. */
async function refresh() {
  const [jobs] = /** @type {[Job[], void]} */ (await Promise.all([ask("jobs"), ask("silos").then(showSilos)]));
  const chosen = location.hash.slice(1) || (jobs.find((job) => job.state === "running") ?? jobs[0])?.id;
  if (isNew("jobs", [jobs, chosen])) {
    showJobs(jobs, chosen);
  }
  const job = chosen && /^[0-9a-f]+$/.test(chosen) ? await ask(`jobs/${chosen}`) : null;
  const unknown = Boolean(chosen) && !job;
  byId("unknown").hidden = !unknown;
  byId("unknown").textContent =
    `There is no job ${chosen} here. It may have expired or been deleted, or its id may be mistyped.`;
  await showJob(job);
  byId("connection").replaceChildren(badge(unknown ? "unknown job" : "live"));
}

/** @type {() => Promise<void>} */
async function follow() {
  try {
    // A page that nobody sees takes no time from the solver.
    if (!document.hidden) {
      await refresh();
    }
  } catch (error) {
    const cause = error instanceof RangeError ? error.message : "The run has ended, or its process does not answer.";
    byId("connection").replaceChildren(badge("unreachable"), ` ${cause} This is the last that was seen.`);
  }
  setTimeout(follow, PAUSE_MILLISECONDS);
}

follow();
