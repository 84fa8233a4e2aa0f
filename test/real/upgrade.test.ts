// The previous release starts runs and leaves them at every kind of wait. This checkout must finish them.
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { identify } from '../../src/process/terminate.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { agreeableTeam, draft } from '../support/meetings.js';
import { newProject, statuses } from '../support/project.js';
import { CHECKOUT } from '../support/repository.js';
import { say } from '../support/stage.js';

const RELEASE = join(CHECKOUT, 'test/real/tools/release/dist/bin/swarm.js');

async function startRunsWithTheRelease(project) {
  const { stage, repository } = project;
  const release = async (...args) => {
    const { stdout } = await execa(process.execPath, [RELEASE, ...args, '--yes', '--json'], { cwd: repository.root });
    return JSON.parse(stdout);
  };
  const start = async (...args) => (await release(...args, '--detach')).run;
  const waitFor = async (run, text) => {
    const reason = async () => (await release('status')).runs.find((each) => each.run === run).waiting_for;
    await expect.poll(reason).toContain(text);
  };

  const check = stage.command('check', '[ ! -e checked.txt ] || { open checking; wait_for upgraded; }');
  agreeableTeam(project, { checks: [check], limits: { reviews: 0, runs: 3 } });
  const { pids } = await release('up');

  const approval = await start('submit', 'make it faster', '--approve-plan');
  await waitFor(approval, 'a person to approve');

  stage.script('chair', `open chairing; wait_for upgraded; ${say(draft('Use cents.'))}`);
  const meet = execa(process.execPath, [RELEASE, 'meet', 'Cents?'], { cwd: repository.root, reject: false });
  await stage.waitFor('chairing');
  // `meet` has no --detach, so it is left with Ctrl-C.
  meet.kill('SIGINT');
  await meet;
  const meeting = (await release('status')).runs.find(({ kind }) => kind === 'question').run;

  const landing = await start('submit', '--plan', project.plan('checked'));
  await stage.waitFor('checking');

  const does =
    'if [ -e busy.txt ]; then echo after >> busy.txt; else echo before > busy.txt; open busy; wait_for never; fi';
  const plan = project.plan(
    { id: 'busy', agent: 'agent-1', does },
    { id: 'lease', files: ['checked.txt'], does: 'echo lease >> checked.txt' },
    { id: 'slot', agent: 'agent-1' },
  );
  const working = await start('submit', '--plan', plan);
  await stage.waitFor('busy');
  await waitFor(working, 'a lease on checked.txt, held by');
  await waitFor(working, 'agent-1 is busy');

  const queued = await start('submit', '--plan', project.plan('queued'));
  await waitFor(queued, 'its turn, after 3 active runs');
  return { pids, runs: { approval, meeting, landing, working, queued } };
}

test.for(['still running', 'killed'])(
  'live runs of the release finish after an upgrade, with its service %s',
  { timeout: 400_000 },
  async (service) => {
    const project = await newProject();
    const { client, stage } = project;
    const { pids, runs } = await startRunsWithTheRelease(project);
    if (service === 'killed') {
      for (const pid of [pids.watchdog, pids.service, pids.temporal]) process.kill(pid, 'SIGKILL');
    }

    await client.up();
    expect(identify(pids.service)).toBeUndefined();
    stage.open('upgraded');
    await client.approve(runs.approval);
    const ended = [];
    for (const run of Object.values(runs)) ended.push(await client.wait(run));

    expect(ended.map((run) => [run.status, statuses(run)])).toEqual([
      ['completed', { cache: 'landed' }],
      ['completed', {}],
      ['completed', { checked: 'landed' }],
      ['completed', { busy: 'landed', lease: 'landed', slot: 'landed' }],
      ['completed', { queued: 'landed' }],
    ]);
    expect(ended[1].meetings).toMatchObject([{ outcome: 'consensus', proposal: 'Use cents.' }]);
    expect(ended.flatMap(({ tasks }) => tasks).filter(({ attempts }) => attempts !== 1)).toEqual([]);
    expect((await project.landed()).sort()).toEqual(['busy', 'cache', 'checked', 'lease', 'queued', 'slot']);
    expect(await project.teamFile('busy.txt')).toBe('before\nafter');
    expect(await project.teamFile('checked.txt')).toBe('checked\nlease');
    expect(new StateFolder(project.repository.root).read('service.log')).not.toMatch(/nondeterminism/i);
  },
);
