import type { Estimate } from '../src/core/budget/estimate.js';
import { messageOf } from '../src/core/errors.js';
import { inUseRefs } from '../src/core/ids.js';
import { transcriptOf, type MeetingRecord } from '../src/core/meeting/record.js';
import type { PlanTask } from '../src/core/plan/schema.js';
import type { RunContext } from '../src/core/run/context.js';
import { estimateFor } from '../src/core/run/estimate-cost.js';
import { hasEnded, type RunState } from '../src/core/run/state.js';
import { deleteRefsBelow } from '../src/git/refs.js';
import { readPeople } from '../src/inbox/read.js';
import { forgetDecision, writeDecision, writeRejection } from '../src/records/knowledge.js';
import { writeMinutes } from '../src/records/minutes/write.js';
import { writePlan } from '../src/records/plan-file.js';
import { writeReport } from '../src/records/report/write.js';
import { isDiskFullError } from '../src/state/disk.js';
import { touchMarker } from '../src/state/marker-files.js';
import { RunLog } from '../src/state/run-log.js';
import { TurnCache } from '../src/state/turn-cache.js';
import { commitTransferFor, hasOtherHosts } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { Conversation } from './support/conversation.js';

export function createRecordActivities(dependencies: Dependencies) {
  const { repository, state, records } = dependencies;
  /** The user may delete or lock `.doc/`. A run that cannot write there logs the failure and continues. */
  const orLogFailure = <T>(run: string, what: string, writing: Promise<T>): Promise<T | null> =>
    writing.catch((error: unknown) => {
      if (isDiskFullError(error)) throw error;
      new RunLog(state, run).step('run', `${what} could not be written: ${messageOf(error)}`);
      return null;
    });

  return {
    /** Writes the report before the record, so that the report exists once the record says that the run has ended. */
    async saveRun(run: RunState): Promise<void> {
      const { context } = run;
      // A finished run stays finished, even if a client without the key starts a copy of the run.
      if (records.hasFinished(context.run, context.pass)) return;
      if (hasEnded(run)) {
        await orLogFailure(context.run, 'the report', writeReport(repository.root, run));
        await orLogFailure(context.run, 'the knowledge base', writeRejection(repository.root, run));
        await deleteRefsBelow(repository, inUseRefs(context.run));
        Conversation.endAll(dependencies, context.run);
      }
      await records.save(run);
      if (hasEnded(run)) TurnCache.clear(state, context.run);
      // Refs that stay on the remote do no harm, and the end of the run must not wait for the network.
      if (hasEnded(run) && hasOtherHosts(context)) {
        commitTransferFor(dependencies, context)
          .clear()
          .catch(() => undefined);
      }
      touchMarker(state, 'use');
    },

    async writeMinutes(meeting: MeetingRecord): Promise<string | null> {
      const { run } = meeting.context;
      await records.saveTranscript(run, meeting.id, transcriptOf(meeting));
      const minutes = await orLogFailure(
        run,
        'the minutes',
        writeMinutes(state, meeting, await readPeople(repository.root)),
      );
      await orLogFailure(run, 'the decision', writeDecision(repository.root, { ...meeting, minutes }));
      return minutes;
    },

    writePlan: (run: string, tasks: PlanTask[]): Promise<string | null> =>
      orLogFailure(run, 'the plan', writePlan(repository.root, run, tasks)),

    estimatePlan: (context: RunContext, tasks: number): Promise<Estimate> =>
      Promise.resolve(estimateFor(context, tasks, records.all())),

    async forgetDecision(run: string, meeting: string): Promise<void> {
      await orLogFailure(run, 'the knowledge base', forgetDecision(repository.root, meeting));
    },
  };
}
