// Asks timed-automata-analyzer about a network in ttac's JSON. With no argument, it serves requests.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";

/**
 * The parts of network.schema.json that the adapter's `takes` leaves.
 * @typedef {{clock: string, op: "<" | "<=" | "==" | ">=" | ">", bound: number}} Test
 * @typedef {{name: string, initial: boolean, labels: string[], invariant_tree: Test[]}} Location
 * @typedef {{source: string, target: string, event: string, guard_tree: Test[], update_tree: {clock: string}[]}} Edge
 * @typedef {{goal: string[], clocks: string[], processes: [{locations: Location[], edges: Edge[]}]}} Network
 */

/**
 * The package is made for a bundler, so its WebAssembly is loaded by hand.
 * @returns {Promise<typeof import("timed-automata-analyzer")>}
 */
async function load() {
  const stem = import.meta.resolve("timed-automata-analyzer").replace(/\.js$/, "_bg");
  const glue = await import(`${stem}.js`);
  const bytes = readFileSync(new URL(`${stem}.wasm`));
  const { instance } = await WebAssembly.instantiate(bytes, { "./timed_automata_analyzer_bg.js": glue });
  glue.__wbg_set_wasm(instance.exports);
  /** @type {(() => void) | undefined} */ (instance.exports.__wbindgen_start)?.();
  return glue;
}

const analyzer = await load();
const { LESSER, LEQ, GEQ, GREATER } = analyzer.ClockComparator;
const COMPARATORS = { "<": [LESSER], "<=": [LEQ], "==": [LEQ, GEQ], ">=": [GEQ], ">": [GREATER] };

/** @param {string} name */
function clock(name) {
  return new analyzer.Clock(name);
}

/** @param {Test[]} tests */
function constraint(tests) {
  const clauses = tests.flatMap((test) =>
    COMPARATORS[test.op].map((op) => new analyzer.Clause(clock(test.clock), op, test.bound)),
  );
  return clauses.length > 0 ? new analyzer.ClockConstraint(clauses) : null;
}

/** @param {Location} location */
function place(location) {
  return new analyzer.Location(location.name, location.initial, constraint(location.invariant_tree));
}

/** @param {string} path */
function check(path) {
  /** @type {Network} */
  const { goal, clocks, processes } = JSON.parse(readFileSync(path, "utf8"));
  const { locations, edges } = processes[0];
  const named = Object.fromEntries(locations.map((location) => [location.name, location]));
  const switches = edges.map((edge) => {
    const resets = edge.update_tree.map((reset) => clock(reset.clock));
    const guard = constraint(edge.guard_tree);
    return new analyzer.Switch(place(named[edge.source]), guard, edge.event, resets, place(named[edge.target]));
  });
  const automaton = new analyzer.TimedAutomaton(locations.map(place), clocks.map(clock), switches);
  const unreachable = analyzer.findUnreachableLocations(automaton);
  const goals = locations.filter((location) => goal.every((label) => location.labels.includes(label)));
  console.log(goals.some((location) => !unreachable.includes(location.name)) ? "reachable" : "unreachable");
}

// A panic of the analyzer is thrown as an error, and ends this process. ttac starts a server again.
process.on("uncaughtException", (error) => {
  console.error(String(error));
  process.exit(1);
});

if (process.argv.length > 2) {
  check(process.argv[2]);
} else {
  for await (const request of createInterface({ input: process.stdin })) {
    const [id, path] = request.split("\t");
    check(path);
    console.log(`ttac-done ${id} 0`);
  }
}
