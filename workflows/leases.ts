import { workflowId } from '../src/core/ids.js';
import {
  describeLeaseWait,
  describePaths,
  emptyLeaseTable,
  excuseOutage,
  expireLeases,
  grantLeases,
  leasesToInterrupt,
  nextExpiry,
  releaseLease,
  renewLease,
  requestLease,
  widenLease,
  type LeaseTable,
} from '../src/core/leases/lease-table.js';
import { leaseSignals, taskSignals } from '../src/core/messages/signals.js';
import { bullets, paragraphs } from '../src/core/text.js';
import { serveUntilLong, startAfresh } from './support/continue-as-new.js';
import { requireSigned } from './support/failures.js';
import { Mailbox, type Receipt } from './support/mailbox.js';
import { answerStatus, note, showDetails, statusChanged } from './support/status.js';
import { Alarm, OUTAGE_MS } from './support/wake-up-timer.js';

export interface LeasesInput {
  project: string;
  branch: string;
  table?: LeaseTable;
}

/** Holds the lease table of one branch. */
export async function leasesWorkflow(input: LeasesInput, seen?: Receipt[]): Promise<never> {
  requireSigned(input, ({ project, branch }) => workflowId.leases(project, branch));
  const table = input.table ?? emptyLeaseTable();
  const mailbox = new Mailbox(seen);
  const newcomers = new Set<string>();
  let changed = true;

  const release = (ticket: string) => {
    releaseLease(table, ticket);
    changed = true;
  };
  const waits = () => table.waiting.map((waiter) => ({ ...waiter, reason: describeLeaseWait(table, waiter) }));

  const expiry = new Alarm((lateMs) => {
    if (lateMs > OUTAGE_MS) excuseOutage(table, lateMs, Date.now());
    for (const { lease, reason } of expireLeases(table, Date.now())) {
      mailbox.post(lease.workflow, taskSignals.revoked, { ticket: lease.ticket, reason });
    }
    changed = true;
  });

  mailbox.on(leaseSignals.acquire, (request) => {
    requestLease(table, request);
    newcomers.add(request.ticket);
    changed = true;
  });
  mailbox.on(leaseSignals.heartbeat, ({ ticket }) => {
    renewLease(table, ticket, Date.now());
    statusChanged();
  });
  mailbox.on(leaseSignals.widen, ({ ticket, request, workflow, paths }) => {
    mailbox.post(workflow, taskSignals.widened, { request, granted: widenLease(table, ticket, paths) });
    changed = true;
  });
  mailbox.on(leaseSignals.release, ({ ticket }) => release(ticket));
  mailbox.takeCalls(() => !changed);
  answerStatus('leases', () => ({ branch: input.branch, held: table.held, waits: waits() }));

  await serveUntilLong(
    () => changed,
    () => {
      changed = false;
      for (const { workflow, ticket, token } of grantLeases(table, Date.now())) {
        mailbox.answer(workflow, taskSignals.granted, { ticket, token }, () => release(ticket));
      }
      for (const { lease, by } of leasesToInterrupt(table)) {
        mailbox.post(lease.workflow, taskSignals.interrupt, {
          ticket: lease.ticket,
          reason: `the urgent run ${by} needs its files`,
        });
      }
      expiry.ringNoLaterThan(nextExpiry(table));

      const waiting = waits();
      for (const { ticket, run, task, reason } of waiting) {
        if (newcomers.has(ticket)) note(run, task, `waiting for ${reason}`);
      }
      newcomers.clear();
      showDetails(
        paragraphs(
          table.held.length === 0 && 'No lease is held.',
          bullets(table.held.map(({ task, paths, token }) => `${task} holds ${describePaths(paths)} (token ${token})`)),
          bullets(waiting.map(({ task, reason }) => `${task} waits for ${reason}`)),
        ),
      );
    },
  );
  return startAfresh(mailbox, (): LeasesInput => ({ ...input, table }));
}
