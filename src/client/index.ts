// The package's public export.
export { UserError } from '../core/errors.js';
export type { LogEntry } from '../core/log.js';
export type { Priority } from '../core/priority.js';
export type { RunStatus } from '../core/run.js';
export type { TaskStatus } from '../core/task.js';
export type { Usage } from '../core/usage.js';
export type { MeetingView, RunView, TaskView } from '../core/views.js';
export type { Applied } from '../git/apply.js';
export type { Cleaned } from './clean.js';
export { createDemo, type Demo } from './demo.js';
export type { Diff } from './diff.js';
export { doctor, type Finding } from './doctor.js';
export type { FollowOptions } from './follow.js';
export type { ClientOptions } from './project.js';
export type { Initialized } from './settings.js';
export type { MeetOptions, SubmitOptions } from './submission.js';
export { SwarmClient, type ServiceInfo } from './swarm-client.js';
