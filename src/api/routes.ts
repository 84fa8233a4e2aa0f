// Every route of the HTTP API. The server, its OpenAPI document and the typed client are all made from this table.
import * as z from 'zod';
import { MAX_CANDIDATES } from '../core/verify/candidate.js';
import { spanSchema } from '../core/run/timeline.js';
import { MAX_ATTACHMENT_BYTES, MAX_ATTACHMENTS, MAX_FILE_BYTES } from '../core/validation/size-limits.js';
import { conversationSchema } from '../core/views/meeting-schemas.js';
import {
  eventPageSchema,
  overviewSchema,
  projectSchema,
  receiptSchema,
  teamSchema,
} from '../core/views/project-schemas.js';
import { runDetailSchema, runSchema, taskDetailSchema, text, texts } from '../core/views/run-schemas.js';
import {
  applied,
  applyPreview,
  budget,
  comment,
  decision,
  despiteFailingChecks,
  diff,
  discarded,
  flag,
  from,
  lineComment,
  logPageSchema,
  name,
  nonBlankText,
  offset,
  priority,
  record,
  runClass,
  tasks,
} from './fields.js';

export interface Route {
  method: 'GET' | 'POST';
  /** `:run` is a run's id, the start or the last part of an id, or `last`. */
  path: string;
  summary: string;
  /** The query of a GET, or the body of a POST. */
  input: z.ZodObject;
  output: z.ZodType;
  status?: number;
  bodyLimit?: number;
}

const route =
  (method: Route['method']) =>
  <Path extends string, Input extends z.ZodRawShape, Output extends z.ZodType>(
    path: Path,
    summary: string,
    input: Input,
    output: Output,
    more: Pick<Route, 'status' | 'bodyLimit'> = {},
  ) => ({ method, path, summary, input: z.strictObject(input), output, ...more });
const [get, post] = [route('GET'), route('POST')];

const CREATED = { status: 201 };
const WITH_PLAN = { bodyLimit: MAX_FILE_BYTES };
const WITH_IMAGES = { bodyLimit: MAX_FILE_BYTES + Math.ceil((MAX_ATTACHMENTS * MAX_ATTACHMENT_BYTES * 4) / 3) };

export const ROUTES = {
  request: post(
    '/api/requests',
    'Add a request to humans.json, and wait until the service picks it up',
    {
      content: nonBlankText,
      priority,
      urgent: z.boolean().optional(),
      title: text.optional(),
      target_files: texts.optional(),
      suggested_agent: name.optional(),
      from,
      id: name.optional().describe('An idempotency key: requests with the same id are processed only once'),
    },
    receiptSchema,
    CREATED,
  ),
  submit: post(
    '/api/runs',
    'Start a run from a request or a plan, as `swarm submit --detach` does',
    {
      request: text.optional(),
      tasks,
      priority,
      files: texts.optional(),
      agent: name.optional(),
      branch: name.optional(),
      budget,
      class: runClass,
      approve_plan: z.boolean().optional(),
      verify: z.boolean().optional(),
      best_of: z.number().int().min(1).max(MAX_CANDIDATES).optional(),
      despite_failing_checks: despiteFailingChecks,
      attach: z.array(z.base64()).optional().describe('Images'),
    },
    runSchema,
    { ...CREATED, ...WITH_IMAGES },
  ),
  meet: post(
    '/api/meetings',
    'Start a run that holds one meeting on a question',
    { question: nonBlankText, agents: texts.optional(), budget, class: runClass },
    runSchema,
    CREATED,
  ),

  runs: get('/api/runs', 'All runs, newest first', {}, overviewSchema.extend({ runs: z.array(runSchema) })),
  status: get(
    '/api/runs/:run',
    'One run',
    {},
    runSchema.extend(overviewSchema.pick({ people: true, problems: true }).partial().shape),
  ),
  run: get('/api/runs/:run/detail', 'One run, with its whole request and its link to Temporal', {}, runDetailSchema),
  task: get('/api/runs/:run/tasks/:task', 'One task', {}, taskDetailSchema),
  meeting: get('/api/runs/:run/meetings/:meeting', 'One meeting, as a conversation', {}, conversationSchema),
  minutes: get('/api/runs/:run/meetings/:meeting/minutes', "A meeting's minutes", {}, record),
  report: get('/api/runs/:run/report', 'The report of a run that has ended', {}, record),
  timeline: get(
    '/api/runs/:run/timeline',
    'What each agent did, and when',
    {},
    z.object({ spans: z.array(spanSchema) }),
  ),
  log: get(
    '/api/runs/:run/log',
    'A page of the log: the last page, or the page that starts at `from` or ends at `before`',
    {
      task: name.optional(),
      checks: flag,
      from: offset,
      before: offset,
      limit: z.coerce.number().int().min(1).max(5000).optional(),
    },
    logPageSchema,
  ),
  diff: get(
    '/api/runs/:run/diff',
    'The changes that a run landed, or that one task made',
    { task: name.optional(), stat: flag, combined: flag, context: offset },
    diff,
  ),

  comment: post('/api/runs/:run/comment', "Send a comment to a run's meetings and agents", comment, runSchema),
  approve: post(
    '/api/runs/:run/approve',
    'Approve what a run is waiting on; `tasks` replaces its plan',
    { ...decision, tasks },
    runSchema,
    WITH_PLAN,
  ),
  reject: post('/api/runs/:run/reject', 'Reject what a run is waiting on', decision, runSchema),
  answer: post(
    '/api/runs/:run/answer',
    "Answer an agent's question",
    { content: nonBlankText, need: decision.need, from },
    runSchema,
  ),
  revise: post(
    '/api/runs/:run/revise',
    'Ask for changes: start a follow-up of an ended run, or have a waiting plan made again',
    {
      content: text.optional(),
      comments: z.array(lineComment).max(500).optional(),
      from,
      despite_failing_checks: despiteFailingChecks,
    },
    runSchema,
    { ...CREATED, ...WITH_PLAN },
  ),
  takeOver: post(
    '/api/runs/:run/takeover',
    "Stop a task's turn, and get its worktree until you hand it back",
    { task: name.optional(), from },
    z.object({
      run: text,
      task: text,
      directory: text,
      command: texts.nullable().describe("Opens the agent's conversation"),
    }),
  ),
  handBack: post(
    '/api/runs/:run/hand-back',
    'End a takeover, so that the work goes on to land',
    { task: name.optional() },
    runSchema,
  ),
  pause: post('/api/runs/:run/pause', 'Pause a run: current turns finish, and no new turn starts', {}, runSchema),
  resume: post(
    '/api/runs/:run/resume',
    'Resume a run that is paused, is waiting for quota, or has used up its budget',
    { budget },
    runSchema,
  ),
  cancel: post('/api/runs/:run/cancel', 'Stop a run, and save its work', {}, runSchema),
  retry: post(
    '/api/runs/:run/retry',
    'Retry the work that did not land',
    { despite_failing_checks: despiteFailingChecks },
    runSchema,
  ),
  revert: post(
    '/api/runs/:run/revert',
    'Start a new run that reverts this run',
    { checks: z.boolean().optional() },
    runSchema,
    CREATED,
  ),
  apply: post(
    '/api/runs/:run/apply',
    "Merge the run's team branch into your branch, or with `only` just the run's own work",
    { only: z.boolean().optional() },
    applied,
  ),
  previewApply: get('/api/runs/:run/apply', 'What applying the run would bring', { only: flag }, applyPreview),
  discard: post('/api/runs/:run/discard', "Take the run's unapplied work off its team branch", {}, discarded),

  commentOnMeeting: post(
    '/api/meetings/:meeting/comment',
    'Send a comment to the meeting with this id, or to the open or next meeting with this name',
    comment,
    z.object({ meeting: text, delivered_to: texts }),
  ),
  arrive: post(
    '/api/meetings/:meeting/arrive',
    'Join a meeting as its guest',
    { guest: name.optional() },
    z.object({ meeting: text, run: text, guest: text }),
  ),

  branchDiff: get(
    '/api/diff',
    'The changes on a team branch that your branch does not have',
    { branch: name.optional(), stat: flag },
    diff,
  ),
  applyBranch: post('/api/apply', 'Merge a team branch into your branch', { branch: name.optional() }, applied),
  team: get('/api/team', 'Agents, leases and budgets', {}, teamSchema),
  project: get('/api/project', 'People, waiting entries of humans.json, and problems', {}, projectSchema),
  signInLink: post(
    '/api/sign-in-links',
    'Create a single-use link that signs a browser in',
    {},
    z.object({ link: text }),
    CREATED,
  ),
  events: get('/api/events', 'The events after number `since`, 500 at most', { since: offset }, eventPageSchema),
} satisfies Record<string, Route>;

export type RouteName = keyof typeof ROUTES;

type ParamsOf<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Record<Name, string> & ParamsOf<Rest>
  : Path extends `${string}:${infer Name}`
    ? Record<Name, string>
    : unknown;
type FieldsOf<Input extends z.ZodObject> = keyof Input['shape'] extends never ? object : z.output<Input>;

/** A route's path parameters and its query or body, merged into one object. */
export type InputOf<Name extends RouteName> = ParamsOf<(typeof ROUTES)[Name]['path']> &
  FieldsOf<(typeof ROUTES)[Name]['input']>;
export type OutputOf<Name extends RouteName> = z.output<(typeof ROUTES)[Name]['output']>;

export const PATH_PARAMETER = /:(\w+)/g;

export const failureSchema = z.object({
  error: text.describe('A readable description of the error'),
  field: text.nullable().describe('The field that caused the error, if there is one'),
});
export type Failure = z.infer<typeof failureSchema>;
