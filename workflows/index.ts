export { consensusRoundWorkflow } from './consensus-round.js';
export { landingWorkflow } from './landing.js';
export { leasesWorkflow } from './leases.js';
export { meetingWorkflow } from './meeting.js';
export { projectWorkflow } from './project.js';
export { runWorkflow } from './run/run.js';
export { candidateWorkflow } from './task/candidate.js';
export { taskWorkflow } from './task/task.js';
