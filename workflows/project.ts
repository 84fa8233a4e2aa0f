import { charge } from '../src/core/budget/budget.js';
import { dollars } from '../src/core/budget/usage.js';
import { workflowId } from '../src/core/ids.js';
import { addComment, closeMeeting, openMeeting, type PendingComments } from '../src/core/meeting/pending-comments.js';
import { assigned, meetingSignals, projectSignals, runSignals, taskSignals } from '../src/core/messages/signals.js';
import { recordOffer } from '../src/core/scheduling/hosts.js';
import {
  admitRuns,
  allRequests,
  describeRunWait,
  dropRequests,
  emptyProjectTable,
  endCooldowns,
  updateAgent,
  type ProjectTable,
  type RunRequest,
} from '../src/core/scheduling/project-table.js';
import {
  describeSlotWait,
  grantSlots,
  nextWakeUp,
  slotsToInterrupt,
  type Grant,
} from '../src/core/scheduling/slots.js';
import { bullets, count, paragraphs, unique } from '../src/core/text.js';
import { localActivities } from './support/activities.js';
import { flushAndContinueAsNew, serveUntilHistoryIsLong } from './support/continue-as-new.js';
import { requireSigned } from './support/failures.js';
import { shouldResendGrant } from './support/grants.js';
import { Messenger, type SeenMessage } from './support/messenger.js';
import { exposeStatus, logStep, publishStatus, showDetails } from './support/status.js';
import { WakeUpTimer } from './support/wake-up-timer.js';

/** A terminated workflow releases nothing. While others wait, the project checks this often that the holders still run. */
const AUDIT_INTERVAL_MS = 30_000;

/** Long enough for an urgent task to be granted the files that it has freed, and to ask for an agent. */
const RESERVATION_MS = 5000;

const MAX_SHOWN_WAITS = 20;

export interface ProjectInput {
  project: string;
  table?: ProjectTable;
}

/** Lets runs start in order of priority, shares the agents among them, and adds up what they spend. */
export async function projectWorkflow(input: ProjectInput, seen?: SeenMessage[]): Promise<never> {
  requireSigned(input, ({ project }) => workflowId.project(project));
  const table = input.table ?? emptyProjectTable();
  const messenger = new Messenger(seen);
  const newRequests = new Set<string>();
  const due = { grants: true, audit: false };

  const drop = (ticket: string) => {
    dropRequests(table, (request) => request.ticket === ticket);
    due.grants = true;
  };
  const sendAdmission = ({ workflow, ticket }: RunRequest) =>
    messenger.reply(workflow, runSignals.admitted, { ticket }, () => drop(ticket));
  const sendAssignment = ({ workflow, ticket, agent }: Grant) =>
    messenger.reply(workflow, assigned, { ticket, agent }, () => drop(ticket));
  const isQueuedOrGranted = (ticket: string) => allRequests(table).some((request) => request.ticket === ticket);
  const waits = (slots = table.slots.waiting) => [
    ...table.runs.waiting.map((request) => ({
      ...request,
      task: 'run',
      reason: describeRunWait(table, request),
      limits: [],
    })),
    ...slots.map((request) => ({ ...request, ...describeSlotWait(table, request, Date.now()) })),
  ];
  const accountsOf = (run: string) =>
    [...table.runs.active, ...table.runs.waiting].filter((each) => each.run === run).map(({ account }) => account);
  const timer = new WakeUpTimer(() => (due.audit = true));

  messenger.on(projectSignals.request, (request) => {
    const { ticket } = request;
    due.grants = true;
    if (table.runs.active.some((run) => run.ticket === ticket) && shouldResendGrant(ticket)) sendAdmission(request);
    if (isQueuedOrGranted(ticket)) return;
    newRequests.add(ticket);
    // An earlier pass that was terminated has not released its place, and it has the same workflow id as this pass.
    dropRequests(table, ({ workflow }) => workflow === request.workflow);
    table.runs.waiting.push({ ...request, overtaken: 0 });
  });
  messenger.on(projectSignals.claim, (request) => {
    const { ticket } = request;
    due.grants = true;
    const held = table.slots.held.find((slot) => slot.ticket === ticket);
    if (held && shouldResendGrant(ticket)) sendAssignment(held);
    if (isQueuedOrGranted(ticket)) return;
    newRequests.add(ticket);
    // A task has one slot at a time. Any other slot was claimed in a workflow task that a crash has undone.
    if (request.purpose === 'work') dropRequests(table, ({ workflow }) => workflow === request.workflow);
    table.slots.waiting.push({ ...request, overtaken: 0 });
  });
  messenger.on(projectSignals.release, ({ ticket, rest, reserve }) => {
    if (reserve) updateAgent(table, reserve, { lastSeen: Date.now(), reservedUntil: Date.now() + RESERVATION_MS });
    if (rest) updateAgent(table, rest.agent, { lastSeen: Date.now(), rest });
    drop(ticket);
  });
  messenger.on(projectSignals.spend, ({ run, payer, amount }) => {
    table.spend = { usd: table.spend.usd + amount.usd, tokens: table.spend.tokens + amount.tokens };
    for (const account of accountsOf(run)) charge(account, payer, amount);
    due.grants = true;
  });
  messenger.on(projectSignals.budget, ({ run, budget }) => {
    for (const account of accountsOf(run)) account.budget = budget;
    due.grants = true;
  });
  messenger.on(projectSignals.heartbeat, ({ agent, ...fields }) => {
    updateAgent(table, agent, { lastSeen: Date.now(), ...fields });
    publishStatus();
  });
  messenger.on(projectSignals.phase, ({ run, phase }) => {
    for (const active of table.runs.active) if (active.run === run) active.phase = phase;
    due.grants = true;
  });
  messenger.on(projectSignals.host, (offer) => {
    recordOffer(table.hosts, offer, Date.now());
    due.grants = true;
  });
  messenger.on(projectSignals.silent, ({ host }) => {
    for (const each of table.hosts) if (each.id === host) each.silent = true;
    due.grants = true;
  });
  forwardMeetingComments(table.meetings, messenger);
  messenger.on(projectSignals.pause, ({ run }) => {
    table.runs.paused = unique([...table.runs.paused, run]);
    due.grants = true;
  });
  messenger.on(projectSignals.resume, ({ run }) => {
    table.runs.paused = table.runs.paused.filter((paused) => paused !== run);
    endCooldowns(table);
    due.grants = true;
  });
  messenger.acceptRequests(() => !due.grants);
  exposeStatus('project', () => ({ ...table, waits: waits() }));

  async function audit(): Promise<void> {
    const requests = allRequests(table);
    // A failed look-up changes nothing. The next audit tries again.
    const closed = await localActivities
      .closedWorkflows(unique(requests.map(({ workflow }) => workflow)))
      .catch((): string[] => []);
    for (const { workflow, ticket } of requests) if (closed.includes(workflow)) drop(ticket);
  }

  function grant(): void {
    for (const run of admitRuns(table)) sendAdmission(run);
    for (const granted of grantSlots(table, Date.now())) {
      const { workflow, purpose, agent } = granted;
      if (purpose === 'meeting' && agent !== null) void messenger.send(workflow, meetingSignals.arrive, { agent });
      else sendAssignment(granted);
    }
    for (const { slot, by } of slotsToInterrupt(table, Date.now())) {
      void messenger.send(slot.workflow, taskSignals.interrupt, {
        ticket: slot.ticket,
        reason: `the urgent run ${by} needs ${slot.agent}`,
      });
    }
  }

  await serveUntilHistoryIsLong(
    () => due.grants || due.audit,
    async () => {
      if (due.audit) await audit();
      due.grants = due.audit = false;
      grant();

      // Describing hundreds of waiters at each step would make a replay slower than the workflow task's timeout.
      const waiting = waits(
        table.slots.waiting.filter(({ ticket }, index) => index < MAX_SHOWN_WAITS || newRequests.has(ticket)),
      );
      const isContended =
        table.runs.waiting.length > 0 ||
        table.slots.waiting.some(({ purpose }) => purpose === 'work' || purpose === 'meeting');
      if (isContended) timer.fireNoLaterThan(Date.now() + AUDIT_INTERVAL_MS);
      if (waiting.length > 0) timer.fireNoLaterThan(nextWakeUp(table, Date.now()));
      for (const { ticket, run, task, reason } of waiting) {
        if (newRequests.has(ticket)) logStep(run, task, `waiting for ${reason}`);
      }
      newRequests.clear();
      showDetails(
        paragraphs(
          `${count(table.runs.active.length, 'active run')}. Spent so far: ${count(table.spend.tokens, 'token')}, and ${dollars(table.spend.usd)} at known prices.`,
          bullets(table.slots.held.map(({ agent, task, run }) => `${agent} works on ${task} of ${run}`)),
          bullets(waiting.map(({ run, task, reason }) => `${task} of ${run} waits for ${reason}`)),
        ),
      );
    },
  );
  return flushAndContinueAsNew(messenger, (): ProjectInput => ({ ...input, table }));
}

function forwardMeetingComments(comments: PendingComments, messenger: Messenger): void {
  messenger.on(projectSignals.comment, (addressed) => {
    for (const { workflow } of addComment(comments, addressed)) {
      void messenger.send(workflow, meetingSignals.comment, addressed.comment);
    }
    publishStatus();
  });
  messenger.on(projectSignals.opened, (meeting) => {
    void messenger.send(meeting.workflow, meetingSignals.briefed, openMeeting(comments, meeting));
    publishStatus();
  });
  messenger.on(projectSignals.closed, (closing) => {
    closeMeeting(comments, closing);
    publishStatus();
  });
}
