// npm run chaos -- [--faults 200] [--seed 1] [--leases exclusive|optimistic] [--without SAFEGUARD]
import { parseArgs } from 'node:util';
import { printRow } from '../harness.js';
import { chaos } from './chaos.js';
import { FAULTS } from './faults.js';

const { values } = parseArgs({
  options: {
    faults: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    leases: { type: 'string' },
    without: { type: 'string' },
  },
});
const [faults, seed] = [Number(values.faults), Number(values.seed)];
if (!Number.isInteger(faults) || faults < 1 || !Number.isInteger(seed)) {
  throw new Error('--faults and --seed take whole numbers.');
}
const modes = ['exclusive', 'optimistic'].filter((mode) => (values.leases ?? mode) === mode);
if (modes.length === 0) throw new Error('--leases takes exclusive or optimistic.');

for (const leases of modes) {
  const recoveries: { kind: string; ms: number }[] = [];

  const { tasks, harm, grantsSentAgain, evidence } = await chaos({
    faults,
    seed,
    leases,
    without: values.without,
    onFault: (kind, ms) => console.error(`${recoveries.push({ kind, ms })}. ${kind}: ${Math.round(ms)} ms`),
  });

  console.log(`${faults} faults with the seed ${seed} and ${leases} leases, over ${tasks} tasks:`);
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
}
