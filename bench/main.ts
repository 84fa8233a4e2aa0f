// Runs the benchmarks that the arguments name, or all of them.
import { cpus } from 'node:os';
import { benchChain } from './chain.js';
import { Bench, ROUNDS } from './harness.js';
import { benchUrgent } from './urgent.js';
import { benchWeb } from './web.js';

const BENCHMARKS = { chain: benchChain, urgent: benchUrgent, web: benchWeb };
const named = process.argv.slice(2);
const unknown = named.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark ${unknown}; expected ${Object.keys(BENCHMARKS).join(' or ')}.`);

console.log(
  `${cpus().length} × ${cpus()[0]?.model ?? 'unknown CPU'}, Node ${process.versions.node}; median and range of ${ROUNDS} rounds.`,
);
for (const [name, measure] of Object.entries(BENCHMARKS)) {
  if (named.length === 0 || named.includes(name)) await Bench.use(measure);
}
