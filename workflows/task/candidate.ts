// One candidate of a task with `--best-of`: a turn, the checks and a verifier. It lands nothing.
import { CancellationScope, isCancellation } from '@temporalio/workflow';
import { workflowIdOfWork } from '../../src/core/ids.js';
import { failTask, recordAttemptFailure } from '../../src/core/task/attempts.js';
import type { TaskInput } from '../../src/core/task/state.js';
import { headline } from '../../src/core/text.js';
import type { CandidateResult } from '../../src/core/verify/best-of.js';
import { currentVersion } from '../../src/core/verify/fallback.js';
import { newVerification, type Version } from '../../src/core/verify/state.js';
import { reasonOf, requireSigned, throwIfCancelled } from '../support/failures.js';
import { Messenger } from '../support/messenger.js';
import { TaskController } from './controller.js';
import type { Lease } from './lease.js';
import { takeTurn } from './turn.js';
import { freeWorktree, workUnderOneLease } from './under-lease.js';
import { askVerifier, checkEarly } from './verify.js';

export async function candidateWorkflow(input: TaskInput): Promise<CandidateResult> {
  requireSigned(input, ({ brief }) => workflowIdOfWork(brief));
  const { brief, state } = input;
  const verification = (state.verification = newVerification());
  const candidate = new TaskController(brief, state, new Messenger());
  let version: Version | null = null;
  const hasEnded = () => state.outcome !== null || verification.step === 'done';

  async function step(task: TaskController, lease: Lease) {
    throwIfCancelled();
    const { change } = state;
    if (!change) return takeTurn(task, lease);
    const failure = version ? null : await checkEarly(task, change);
    if (failure) {
      recordAttemptFailure(state, brief, { kind: 'check', ...failure });
      return null;
    }
    version = currentVersion(state, change);
    const unavailable = await askVerifier(task, lease, verification, change);
    if (!unavailable) verification.step = 'done';
    return unavailable;
  }

  try {
    while (!hasEnded()) await workUnderOneLease(candidate, step);
  } catch (error) {
    failTask(state, isCancellation(error) ? 'it was stopped' : reasonOf(error));
  }
  return CancellationScope.nonCancellable(async () => {
    await freeWorktree(candidate);
    if (state.progress.error) candidate.log(`out, because ${headline(state.progress.error, 200)}`);
    candidate.report('pending');
    await candidate.messenger.flush();
    return { number: brief.candidate ?? 1, progress: state.progress, version, setback: state.setback, verification };
  });
}
