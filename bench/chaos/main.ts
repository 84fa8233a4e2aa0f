// npm run chaos -- [--faults 200] [--seed 1] [--without SAFEGUARD]
import { parseArgs } from 'node:util';
import { printRow } from '../harness.js';
import { chaos } from './chaos.js';
import { FAULTS } from './faults.js';

const { values } = parseArgs({
  options: {
    faults: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    without: { type: 'string' },
  },
});
const [faults, seed] = [Number(values.faults), Number(values.seed)];
if (!Number.isInteger(faults) || faults < 1 || !Number.isInteger(seed)) {
  throw new Error('--faults and --seed take whole numbers.');
}
const recoveries: { kind: string; ms: number }[] = [];

const { tasks, harm, grantsSentAgain, evidence } = await chaos({
  faults,
  seed,
  without: values.without,
  onFault: (kind, ms) => console.error(`${recoveries.push({ kind, ms })}. ${kind}: ${Math.round(ms)} ms`),
});

console.log(`${faults} faults with the seed ${seed}, over ${tasks} tasks:`);
for (const [name, amount] of Object.entries(harm)) console.log(`  ${String(amount)} ${name}`);
console.log(`Grants that were sent again: ${grantsSentAgain}`);
console.log('From a fault until an agent starts a turn; median and range:');
for (const kind of [...Object.keys(FAULTS), 'all']) {
  const samples = recoveries.filter((each) => [each.kind, 'all'].includes(kind)).map(({ ms }) => ms);
  if (samples.length > 0) printRow(kind, samples);
}
if (evidence !== null) {
  console.log(`The repository, the state folder and the histories are kept in ${evidence}`);
  process.exitCode = 1;
}
