import { messageOf } from '../src/core/errors.js';
import type { MeetingRecord } from '../src/core/meeting/record.js';
import { hasEnded, type RunState } from '../src/core/run.js';
import { mark } from '../src/runtime/service-record.js';
import { writeMinutes } from '../src/store/minutes/write.js';
import { writeReport } from '../src/store/report.js';
import { RunLog } from '../src/store/run-log.js';
import type { Dependencies } from './dependencies.js';

export function createRecordActivities({ repository, state, records }: Dependencies) {
  /** `.doc/` is the user's to delete or lock. A run that cannot write there says so, and goes on. */
  const orNote = <T>(run: string, what: string, writing: Promise<T>): Promise<T | null> =>
    writing.catch((error: unknown) => {
      new RunLog(state, run).note('run', `${what} could not be written: ${messageOf(error)}`);
      return null;
    });

  return {
    /** The report comes first: once the record says that a run has ended, its report is there to read. */
    async saveRun(run: RunState): Promise<void> {
      if (hasEnded(run)) await orNote(run.context.run, 'the report', writeReport(repository.root, run));
      await records.save(run);
      mark(state, 'use');
    },

    writeMinutes: (meeting: MeetingRecord): Promise<string | null> =>
      orNote(meeting.context.run, 'the minutes', writeMinutes(repository.root, meeting)),
  };
}
