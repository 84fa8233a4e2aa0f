/** One entry of `.doc/events/notification_stream.json`, and what a hook gets. */
export interface SwarmEvent {
  /** One more than the event before. */
  seq: number;
  at: string;
  type:
    | `${'request' | 'comment'}_${'accepted' | 'rejected'}`
    | `run_${'started' | 'ended'}`
    | `meeting_${'opened' | 'ended'}`
    | 'task_ended'
    | 'milestone_reached'
    | 'needs_person';
  run: string | null;
  /** The id of the entry, run, meeting or task, or the name of the milestone. */
  subject: string;
  text: string;
}

export type NewEvent = Omit<SwarmEvent, 'seq' | 'at'>;
