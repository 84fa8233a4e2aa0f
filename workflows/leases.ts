import { workflowId } from '../src/core/ids.js';
import {
  describeLeaseWait,
  describePaths,
  emptyLeaseTable,
  expireLeases,
  extendLeasesAfterOutage,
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
import { flushAndContinueAsNew, serveUntilHistoryIsLong } from './support/continue-as-new.js';
import { requireSigned } from './support/failures.js';
import { Messenger, type SeenMessage } from './support/messenger.js';
import { exposeStatus, logStep, publishStatus, showDetails } from './support/status.js';
import { OUTAGE_MS, WakeUpTimer } from './support/wake-up-timer.js';

export interface LeasesInput {
  project: string;
  branch: string;
  table?: LeaseTable;
}

/** Holds the lease table of one branch. */
export async function leasesWorkflow(input: LeasesInput, seen?: SeenMessage[]): Promise<never> {
  requireSigned(input, ({ project, branch }) => workflowId.leases(project, branch));
  const table = input.table ?? emptyLeaseTable();
  const messenger = new Messenger(seen);
  const newcomers = new Set<string>();
  let changed = true;

  const release = (ticket: string) => {
    releaseLease(table, ticket);
    changed = true;
  };
  const waits = () => table.waiting.map((waiter) => ({ ...waiter, reason: describeLeaseWait(table, waiter) }));

  const expiry = new WakeUpTimer((lateMs) => {
    if (lateMs > OUTAGE_MS) extendLeasesAfterOutage(table, lateMs, Date.now());
    for (const { lease, reason } of expireLeases(table, Date.now())) {
      messenger.post(lease.workflow, taskSignals.revoked, { ticket: lease.ticket, reason });
    }
    changed = true;
  });

  messenger.on(leaseSignals.acquire, (request) => {
    requestLease(table, request);
    newcomers.add(request.ticket);
    changed = true;
  });
  messenger.on(leaseSignals.heartbeat, ({ ticket }) => {
    renewLease(table, ticket, Date.now());
    publishStatus();
  });
  messenger.on(leaseSignals.widen, ({ ticket, request, workflow, paths }) => {
    messenger.post(workflow, taskSignals.widened, { request, granted: widenLease(table, ticket, paths) });
    changed = true;
  });
  messenger.on(leaseSignals.release, ({ ticket }) => release(ticket));
  messenger.takeCalls(() => !changed);
  exposeStatus('leases', () => ({ branch: input.branch, held: table.held, waits: waits() }));

  await serveUntilHistoryIsLong(
    () => changed,
    () => {
      changed = false;
      for (const { workflow, ticket, token } of grantLeases(table, Date.now())) {
        messenger.answer(workflow, taskSignals.granted, { ticket, token }, () => release(ticket));
      }
      for (const { lease, by } of leasesToInterrupt(table)) {
        messenger.post(lease.workflow, taskSignals.interrupt, {
          ticket: lease.ticket,
          reason: `the urgent run ${by} needs its files`,
        });
      }
      expiry.fireNoLaterThan(nextExpiry(table));

      const waiting = waits();
      for (const { ticket, run, task, reason } of waiting) {
        if (newcomers.has(ticket)) logStep(run, task, `waiting for ${reason}`);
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
  return flushAndContinueAsNew(messenger, (): LeasesInput => ({ ...input, table }));
}
