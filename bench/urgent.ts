// Measures the time from saving an urgent request in humans.json until its agent starts, and from then until .doc/
// shows the task.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printRow, ROUNDS, timeUntil, type Bench } from './harness.js';

export async function benchUrgent(bench: Bench): Promise<void> {
  const started = (task: string) => join(bench.folder, task);
  const doc = (name: string) => join(bench.repository, '.doc', name);
  const agent = `echo $SWARM_RUN > shared.txt; touch '${bench.folder}'/$SWARM_TASK; [ $SWARM_TASK = main ] && sleep 1 || sleep 600`;
  const plan = await bench.prepare(agent, [{ id: 'long', prompt: 'Take long', files: ['shared.txt'] }]);
  await bench.swarm('up');
  const shown: number[] = [];

  async function timeRequest(id: string): Promise<number> {
    for (const task of ['main', 'long']) rmSync(started(task), { force: true });
    const request = { id, content: 'Fix it', priority: 'high', urgent: true, target_files: ['shared.txt'] };
    writeFileSync(doc('humans.json'), JSON.stringify({ task_requests: [request] }));
    const startMs = await timeUntil(() => existsSync(started('main')));
    shown.push(await timeUntil(() => readFileSync(doc('agents/scripted/state.json'), 'utf8').includes('"main"')));
    await timeUntil(() => readFileSync(doc('humans.json'), 'utf8').includes('"done"'));
    return startMs;
  }

  const samples = { idle: [] as number[], busy: [] as number[] };
  for (let round = 1; round <= ROUNDS; round++) samples.idle.push(await timeRequest(`idle-${round}`));
  await bench.swarm('submit', '--plan', plan, '--detach');
  for (let round = 1; round <= ROUNDS; round++) {
    await timeUntil(() => existsSync(started('long')));
    samples.busy.push(await timeRequest(`busy-${round}`));
  }

  console.log('From saving an urgent request to its agent starting:');
  printRow('the team is idle', samples.idle);
  printRow('a task holds its files and its agent', samples.busy);
  printRow("and from then until the agent's state.json shows it", shown);
}
