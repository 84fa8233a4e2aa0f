// Tests tasks that pass the checks alone, and fail them together.
import { expect } from 'vitest';
import { taskOf, test } from '../support/project.js';

const NUMBERS_ARE_UNIQUE = `node -e 'const numbers = fs.readdirSync("db").map((name) => parseInt(name));
  assert.equal(new Set(numbers).size, numbers.length)'`;
const TAKE_NEXT_NUMBER = 'rm -f db/*_$SWARM_TASK; echo > db/$(($(ls db | wc -l) + 1))_$SWARM_TASK';

test.for(['exclusive', 'optimistic'])(
  'with %s leases, five tasks that each take the next migration number all land, with one repair at most',
  async (leases, { project, stage, repository }) => {
    await repository.commit({ 'db/1_start': '' });
    const agents = [{ id: 'a', slots: 5 }];
    project.configure({ leases, agents, checks: [NUMBERS_ARE_UNIQUE], limits: { attempts: 1 } });
    const ids = ['a', 'b', 'c', 'd', 'e'];
    const does = `open $SWARM_TASK; ${ids.map((id) => `wait_for ${id}`).join('; ')}; ${TAKE_NEXT_NUMBER}`;
    const run = await project.run(
      ...ids.map((id) => ({ id, does, files: leases === 'exclusive' ? [`db/2_${id}`] : [] })),
    );

    expect(run.tasks).toMatchObject(Array(5).fill({ status: 'landed', attempts: 1 }));
    expect((await project.teamFiles()).join().match(/\d/g)).toEqual(['1', '2', '3', '4', '5', '6']);
    expect(stage.turns()).toHaveLength(9);
    expect(stage.turns()[8].prompt).toContain('it passes the checks alone, but with the newer work');
  },
);

test('a task that is overtaken during its repair keeps all others from landing during its next one', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ 'db/1_start': '' });
  project.configure({ leases: 'optimistic', checks: [NUMBERS_ARE_UNIQUE], limits: { attempts: 1 } });
  const task = (id, before = ':') => ({ id, files: [], does: `${before}; ${TAKE_NEXT_NUMBER}` });
  const slow = await project.start(task('slow', 'open turn$SWARM_ATTEMPT; wait_for go$SWARM_ATTEMPT'));
  for (const turn of [1, 2]) {
    await stage.waitFor(`turn${turn}`);
    await project.run(task(`fast${turn}`));
    stage.open(`go${turn}`);
  }
  await stage.waitFor('turn3');
  const last = await project.start(task('fast3'));
  await project.until(last, 'fast3', { waiting_for: expect.stringContaining('held by slow') });
  stage.open('go3');

  expect(taskOf(await project.client.wait(slow), 'slow')).toMatchObject({ status: 'landed', collisions: 2 });
  await project.client.wait(last);
  expect(await project.landed()).toEqual(['fast1', 'fast2', 'slow', 'fast3']);
});
