// The package's public export.
export type { Budget } from '../core/budget.js';
export type { CallClass } from '../core/classes.js';
export { UserError } from '../core/errors.js';
export type { CallRecord, LogEntry } from '../core/log.js';
export type { Priority } from '../core/priority.js';
export type { RunStatus } from '../core/run.js';
export type { TaskStatus } from '../core/task.js';
export type { Usage } from '../core/usage.js';
export type { MeetingView, RunView, StageView, TaskView } from '../core/views.js';
export type { Applied } from '../git/apply.js';
export type { Cleaned } from './clean.js';
export { createDemo, type Demo } from './demo.js';
export type { Diff } from './diff.js';
export { doctor } from './doctor.js';
export type { FollowOptions } from './follow.js';
export type { ClientOptions } from './project.js';
export type { Initialized } from './settings.js';
export type { MeetOptions, SubmitOptions } from './submission.js';
export type { Finding } from './survey.js';
export { SwarmClient, type ServiceInfo } from './swarm-client.js';

export type { SwarmEvent } from '../core/events.js';
export type { Need, Position } from '../core/needs.js';
export type { Person } from '../core/people.js';
export type { PlanTask } from '../core/plan/schema.js';
export type { Arrival, CommentOptions, Delivery } from './meetings.js';
export type { Overview } from './overview.js';
export type { DecideOptions } from './steering.js';
export type { Reason, Why, WhyOptions } from './why.js';

export { VERSION } from '../runtime/build.js';

export type { HostView } from './hosts.js';
