import { shortOutput } from '../../src/core/checks/short-output.js';
import { needFor } from '../../src/core/run/needs.js';
import { fenced, list, paragraphs } from '../../src/core/text.js';
import { coordinatorActivities } from '../support/activities.js';
import { failWith } from '../support/failures.js';
import type { RunController } from './controller.js';

const ADVICE =
  'No task can land until it makes them pass, so continue only if the request is to fix them. ' +
  'If they pass in your checkout, a worktree lacks something: see `setup` and `carry` in .doc/swarm.yaml.';

/** Runs the checks before any change, and therefore before any agent is paid. Urgent runs skip this step. */
export async function runBaselineChecks(controller: RunController): Promise<void> {
  const { context, state } = controller;
  const isDue = context.checks.length > 0 && context.ifChecksFail !== 'ignore' && context.priority !== 'urgent';
  if (!isDue || (state.kind !== 'request' && state.kind !== 'plan')) return;

  controller.waitFor(`the checks, before any change (${list(context.checks, 3)})`);
  const { failure, outputs, notes = [] } = await coordinatorActivities('Check before any change').checkBranch(context);
  context.checkOutputs = outputs;
  state.notes.push(...notes);
  if (!failure) return;
  const output = shortOutput(failure, 2000);
  if (failure.kind === 'setup') failWith(`${failure.reason} before any change\n${output}`);

  const finding = `The checks already fail before any change: ${failure.reason}.`;
  context.failingAtStart = paragraphs(finding, output && fenced(output));
  state.notes.push(finding);
  controller.log(finding);
  if (context.ifChecksFail === 'warn') return;

  const question = paragraphs(finding, output, `${ADVICE} Continue?`);
  const need = needFor({ id: `${controller.ticket}/checks`, kind: 'approval', question });
  const { approved, from, reason } = await controller.askPerson('continuing with failing checks', need);
  if (!approved) failWith(`${from} stopped it, since the checks fail before any change${reason && `: ${reason}`}`);
  if (reason) context.failingAtStart += `\n\n${from} said: ${reason}`;
}
