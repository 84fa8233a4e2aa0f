// Runs the benchmarks that the arguments name, or all of them.
import { cpus } from 'node:os';
import { benchBacklog } from './backlog.js';
import { benchChain } from './chain.js';
import { benchCleanCheck } from './clean-check.js';
import { benchFootprint } from './footprint.js';
import { Bench } from './harness.js';
import { benchBatch, benchMeeting, benchParallel, benchStatus } from './overhead.js';
import { benchSandbox } from './sandbox.js';
import { benchManyFiles, benchManyTasks } from './scale.js';
import { benchUrgent } from './urgent.js';
import { benchDiff, benchWeb } from './web.js';

const BENCHMARKS = {
  chain: benchChain,
  parallel: benchParallel,
  backlog: benchBacklog,
  batch: benchBatch,
  meeting: benchMeeting,
  status: benchStatus,
  urgent: benchUrgent,
  footprint: benchFootprint,
  'many-tasks': benchManyTasks,
  'many-files': benchManyFiles,
  'clean-check': benchCleanCheck,
  sandbox: benchSandbox,
  web: benchWeb,
  diff: benchDiff,
};
const named = process.argv.slice(2);
const unknown = named.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark ${unknown}; expected ${Object.keys(BENCHMARKS).join(', ')}.`);

console.log(
  `${cpus().length} × ${cpus()[0]?.model ?? 'unknown CPU'}, Node ${process.versions.node}; medians and ranges.`,
);
for (const [name, measure] of Object.entries(BENCHMARKS)) {
  if (named.length === 0 || named.includes(name)) await Bench.use(measure);
}
