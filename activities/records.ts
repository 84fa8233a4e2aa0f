import { messageOf } from '../src/core/errors.js';
import { transcriptOf, type MeetingRecord } from '../src/core/meeting/record.js';
import type { PlanTask } from '../src/core/plan/schema.js';
import { hasEnded, type RunState } from '../src/core/run/state.js';
import { readPeople } from '../src/inbox/read.js';
import { forgetDecision, writeDecision } from '../src/records/knowledge.js';
import { writeMinutes } from '../src/records/minutes/write.js';
import { writePlan } from '../src/records/plan-file.js';
import { writeReport } from '../src/records/report/write.js';
import { isDiskFullError } from '../src/state/disk.js';
import { touchMarker } from '../src/state/marker-files.js';
import { RunLog } from '../src/state/run-log.js';
import { TurnCache } from '../src/state/turn-cache.js';
import { commitTransferFor, hasOtherHosts } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';

export function createRecordActivities(dependencies: Dependencies) {
  const { repository, state, records } = dependencies;
  /** `.doc/` is the user's to delete or lock. A run that cannot write there says so, and goes on. */
  const orNote = <T>(run: string, what: string, writing: Promise<T>): Promise<T | null> =>
    writing.catch((error: unknown) => {
      if (isDiskFullError(error)) throw error;
      new RunLog(state, run).step('run', `${what} could not be written: ${messageOf(error)}`);
      return null;
    });

  return {
    /** The report comes first: once the record says that a run has ended, its report is there to read. */
    async saveRun(run: RunState): Promise<void> {
      const { context } = run;
      // An ending is final, also for a client without the key that starts a copy of the run.
      if (records.hasFinished(context.run, context.pass)) return;
      if (hasEnded(run)) await orNote(context.run, 'the report', writeReport(repository.root, run));
      await records.save(run);
      if (hasEnded(run)) TurnCache.clear(state, context.run);
      // What is left on the remote does no harm, and the run's end must not wait for the network.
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
      const minutes = await orNote(run, 'the minutes', writeMinutes(state, meeting, await readPeople(repository.root)));
      await orNote(run, 'the decision', writeDecision(repository.root, { ...meeting, minutes }));
      return minutes;
    },

    writePlan: (run: string, tasks: PlanTask[]): Promise<string | null> =>
      orNote(run, 'the plan', writePlan(repository.root, run, tasks)),

    async forgetDecision(run: string, meeting: string): Promise<void> {
      await orNote(run, 'the knowledge base', forgetDecision(repository.root, meeting));
    },
  };
}
