// Validates and prepares a run, so that invalid input is found before the service or any agent starts.
import { basename, resolve } from 'node:path';
import * as z from 'zod';
import { planFrom, readPlan, WORKFLOW_FILE } from '../../config/settings-files.js';
import { parseBudget } from '../../core/budget/budget.js';
import { UserError } from '../../core/errors.js';
import { idsOf } from '../../core/ids.js';
import { meetingNamed } from '../../core/meeting/definitions.js';
import type { PlanTask, WrittenTask } from '../../core/plan/schema.js';
import { newRun, userTask, type RunState } from '../../core/run/state.js';
import { writtenPriority, type Priority } from '../../core/scheduling/priority.js';
import type { Settings } from '../../core/settings/settings.js';
import { isBuild, stagesOfRun } from '../../core/stages/definitions.js';
import { count, headline } from '../../core/text.js';
import { CALL_CLASSES, type CallClass } from '../../core/turns/call-classes.js';
import {
  keyword,
  listOf,
  mapping,
  nonEmptyText,
  orNull,
  pathSchema,
  wholeNumber,
} from '../../core/validation/fields.js';
import { parseOrThrow } from '../../core/validation/problems.js';
import { MAX_REQUEST_BYTES } from '../../core/validation/size-limits.js';
import { unknownName } from '../../core/validation/suggest.js';
import { MAX_CANDIDATES } from '../../core/verify/candidate.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import { defaultTeamBranch } from '../../git/team-branch.js';
import { Secrets } from '../../models/secrets.js';
import { readAttachments, saveAttachments } from '../../state/attachments.js';
import type { Project } from '../project.js';
import { confirmAndWarn, contextFor, loadPrerequisites, newRunId } from './context.js';
import { classOfRun, settingsForClass } from './policy.js';

interface RunOptions {
  /** Routes all of the run's model calls as this class. */
  class?: CallClass;
  /** Dollars, or limits such as `tokens=2m,task.usd=1`. */
  budget?: number | string;
}

export interface RetryOptions {
  /** Continue without asking if the baseline checks (the checks before any change) fail. */
  despiteFailingChecks?: boolean;
}

export interface SubmitOptions extends RunOptions, RetryOptions {
  /** What to do, in natural language. With a plan, the request is only background for the agents. */
  request?: string;
  /** The path of a plan file. */
  plan?: string;
  /** A plan's tasks, instead of a file. */
  tasks?: WrittenTask[];
  priority?: Priority;
  /** The files that the request will change. With a plan, the default for tasks that name no files. */
  files?: string[];
  /** The agent for the request. With a plan, the default for tasks that name no agent. */
  agent?: string;
  /** The team branch to land on. The default is `swarm/<your branch>`. */
  branch?: string;
  /** Wait for a person to approve the plan before any task starts. */
  approvePlan?: boolean;
  /** Whether another agent tries each change before it lands. The default is the setting `verify`. */
  verify?: boolean;
  /** How many agents do each task apart. Each change is verified, and the best one lands. */
  bestOf?: number;
  /** Images to show the agents, as bytes or as file paths. */
  attach?: (string | Uint8Array)[];
}

export interface MeetOptions extends RunOptions {
  question: string;
  /** The ids of the agents that attend. The default is every agent. */
  agents?: string[];
}

/** A run that is ready to start, and the settings that it will keep. */
export interface PreparedRun {
  run: RunState;
  settings: Settings;
}

const runOptions = { class: orNull(keyword(CALL_CLASSES)), budget: orNull(nonEmptyText) };
const meetSchema = mapping({ question: z.string(), agents: listOf(nonEmptyText), ...runOptions });
const submitSchema = mapping({
  request: z.string().default(''),
  plan: orNull(nonEmptyText),
  tasks: z.unknown().optional(),
  priority: writtenPriority.default('medium'),
  files: listOf(pathSchema),
  agent: orNull(nonEmptyText),
  branch: orNull(nonEmptyText),
  approvePlan: z.boolean().default(false),
  despiteFailingChecks: z.boolean().default(false),
  verify: z.boolean().optional(),
  bestOf: wholeNumber(1, MAX_CANDIDATES).default(1),
  attach: listOf(z.union([z.instanceof(Uint8Array), nonEmptyText])),
  ...runOptions,
});

export async function prepareSubmission(
  project: Project,
  given: SubmitOptions,
  { preferredAgent = null }: Partial<Pick<RunState, 'preferredAgent'>> = {},
): Promise<PreparedRun> {
  const { directory, inText, ofFile } = project.paths;
  const options = parseOrThrow(
    submitSchema,
    Array.isArray(given.files) ? { ...given, files: given.files.map(ofFile) } : given,
  );
  const { plan, priority, files, agent, approvePlan, despiteFailingChecks, bestOf } = options;
  if (bestOf > 1 && options.verify === false) {
    throw new UserError('--best-of needs the verifiers, so it cannot go with --no-verify.');
  }
  const verify = bestOf > 1 || options.verify;
  if (plan && options.tasks !== undefined) throw new UserError('tasks: give these or a plan file, not both');
  const hasPlan = plan !== null || options.tasks !== undefined;
  const text = hasPlan && options.request === '' ? '' : requireText(options.request, 'request');
  const attachments = await readAttachments(options.attach);

  const { source, settings: allSettings, rules, workflow, remoteProfiles } = await loadPrerequisites(project);
  const { redact } = new Secrets(allSettings);
  const agents = idsOf([...allSettings.agents, ...remoteProfiles]);
  requireAgents(agent ? [agent] : [], agents, '--agent');
  const inFile = plan ? await readPlan(resolve(plan), plan, agents, { onNotice: project.notice }) : null;
  const written = inFile ?? (hasPlan ? planFrom(options.tasks, agents) : []);
  const tasks = written.map((task) =>
    userTask({
      ...task,
      prompt: redact(inText(task.prompt)),
      agent: task.agent ?? agent,
      files: task.files.length > 0 ? task.files : files,
    }),
  );
  const branch = options.branch ?? defaultTeamBranch(source);
  await new TeamBranch(project, branch).requireUsable(source);

  const request = redact(inText(text));
  const runClass = classOfRun(allSettings, options.class, request);
  const settings = settingsForClass(allSettings, runClass, [agent, ...tasks.map((task) => task.agent)]);
  const budgetFlags = options.budget === null ? {} : parseBudget(options.budget, agents);
  const id = await newRunId(project, request || basename(plan ?? 'plan').replace(/\.\w+$/, ''));
  const images = attachments.map(({ file, mediaType }) => ({ file, mediaType }));
  const context = contextFor(
    project,
    { settings, rules, remoteProfiles },
    {
      ...{ run: id, request, branch, priority, class: runClass, attachments: images, despiteFailingChecks },
      verify,
      bestOf,
      // The paths in a plan are always from the root.
      directory: hasPlan ? undefined : directory,
    },
    budgetFlags,
  );

  const title = request ? headline(request) : titleOf(plan ?? 'plan', tasks);
  const kind = hasPlan ? 'plan' : 'request';
  const stages = stagesOfRun(workflow, { hasPlan, isUrgent: priority === 'urgent', approvePlan });
  if (approvePlan && !stages.some(isBuild)) {
    throw new UserError(`--approve-plan: ${WORKFLOW_FILE} has no stage that carries out a plan.`);
  }
  const run = newRun({
    kind,
    title,
    context,
    source,
    files,
    agent,
    stages,
    budgetFlags,
    verifyFlag: verify,
    tasks,
    submittedAt: Date.now(),
  });
  if (preferredAgent !== null && idsOf(context.agents).includes(preferredAgent)) run.preferredAgent = preferredAgent;
  else if (preferredAgent !== null) {
    run.notes.push(
      `The suggested agent was passed over: ${unknownName('agent', preferredAgent, idsOf(context.agents))}.`,
    );
  }
  await confirmAndWarn(project, allSettings, settings, run);
  await saveAttachments(project.state, id, attachments);
  return { run: { ...run, submittedAt: Date.now() }, settings };
}

export async function prepareMeeting(project: Project, given: MeetOptions): Promise<PreparedRun> {
  const { question, agents: invited, ...options } = parseOrThrow(meetSchema, given);
  const text = requireText(question, 'question');
  const { source, settings: allSettings, rules, meetings, remoteProfiles } = await loadPrerequisites(project);
  requireAgents(invited, idsOf([...allSettings.agents, ...remoteProfiles]), '--agent', 'agents');

  const request = new Secrets(allSettings).redact(project.paths.inText(text));
  const runClass = classOfRun(allSettings, options.class, request);
  const attends = ({ id }: { id: string }) => invited.length === 0 || invited.includes(id);
  const attending = { ...allSettings, agents: allSettings.agents.filter(attends) };
  const settings = settingsForClass(attending, runClass, invited);
  const budgetFlags =
    options.budget === null ? {} : parseBudget(options.budget, idsOf([...allSettings.agents, ...remoteProfiles]));
  const specifics = {
    run: await newRunId(project, request),
    request,
    branch: defaultTeamBranch(source),
    class: runClass,
  };
  const context = contextFor(
    project,
    { settings, rules, remoteProfiles: remoteProfiles.filter(attends) },
    { ...specifics, priority: 'medium', directory: project.paths.directory },
    budgetFlags,
  );

  const run = newRun({
    kind: 'question',
    stages: [
      {
        name: 'question',
        milestone: null,
        kind: 'meeting',
        meeting: meetingNamed('question', meetings),
        optional: false,
      },
    ],
    title: headline(request),
    context,
    source,
    budgetFlags,
    submittedAt: Date.now(),
  });
  await confirmAndWarn(project, allSettings, settings, run);
  return { run: { ...run, submittedAt: Date.now() }, settings };
}

export function requireText(text: string, field: string): string {
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_REQUEST_BYTES) {
    throw new UserError(
      `The ${field} is longer than the limit of 256 KB. Commit the details as a file, and name that file.`,
      field,
    );
  }
  if (text.trim() === '') throw new UserError(`The ${field} is empty. Say what you want, in quotes.`, field);
  return text.trim();
}

export function requireAgents(
  names: readonly string[],
  known: readonly string[],
  messagePrefix: string,
  field?: string,
): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UserError(`${messagePrefix}: ${unknownName('agent', unknown, known)}`, field);
}

function titleOf(planFile: string, tasks: readonly PlanTask[]): string {
  const [first] = tasks;
  return headline(first && tasks.length === 1 ? first.prompt : `${basename(planFile)}: ${count(tasks.length, 'task')}`);
}
