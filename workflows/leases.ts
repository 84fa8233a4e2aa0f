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
  type Lease,
  type LeaseTable,
} from '../src/core/leases/lease-table.js';
import { leaseSignals, taskSignals } from '../src/core/messages/signals.js';
import { bullets, paragraphs } from '../src/core/text.js';
import { flushAndContinueAsNew, serveUntilHistoryIsLong } from './support/continue-as-new.js';
import { requireSigned } from './support/failures.js';
import { shouldResendGrant } from './support/grants.js';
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
  const newRequests = new Set<string>();
  let changed = true;

  const release = (ticket: string) => {
    releaseLease(table, ticket);
    changed = true;
  };
  const sendGrant = ({ workflow, ticket, token }: Lease) =>
    messenger.reply(workflow, taskSignals.granted, { ticket, token }, () => release(ticket));
  const blocking = () => table.held.filter(({ mode }) => mode !== 'advisory');
  const waits = () => table.waiting.map((waiter) => ({ ...waiter, reason: describeLeaseWait(table, waiter) }));

  const expiry = new WakeUpTimer((lateMs) => {
    if (lateMs > OUTAGE_MS) extendLeasesAfterOutage(table, lateMs, Date.now());
    for (const { lease, reason } of expireLeases(table, Date.now())) {
      void messenger.send(lease.workflow, taskSignals.revoked, { ticket: lease.ticket, reason });
    }
    changed = true;
  });

  messenger.on(leaseSignals.acquire, (request) => {
    const { ticket } = request;
    const held = table.held.find((lease) => lease.ticket === ticket);
    if (held && shouldResendGrant(ticket)) sendGrant(held);
    if (!table.waiting.some((waiter) => waiter.ticket === ticket)) newRequests.add(ticket);
    requestLease(table, request);
    changed = true;
  });
  messenger.on(leaseSignals.heartbeat, ({ ticket }) => {
    renewLease(table, ticket, Date.now());
    publishStatus();
  });
  messenger.on(leaseSignals.widen, ({ ticket, request, workflow, paths }) => {
    void messenger.send(workflow, taskSignals.widened, { request, granted: widenLease(table, ticket, paths) });
    changed = true;
  });
  messenger.on(leaseSignals.release, ({ ticket }) => release(ticket));
  messenger.acceptRequests(() => !changed);
  exposeStatus('leases', () => ({
    branch: input.branch,
    held: blocking(),
    advisory: table.held.filter(({ mode }) => mode === 'advisory'),
    waits: waits(),
  }));

  await serveUntilHistoryIsLong(
    () => changed,
    () => {
      changed = false;
      for (const lease of grantLeases(table, Date.now())) sendGrant(lease);
      for (const { lease, by } of leasesToInterrupt(table)) {
        void messenger.send(lease.workflow, taskSignals.interrupt, {
          ticket: lease.ticket,
          reason: `the urgent run ${by} needs its files`,
        });
      }
      expiry.fireNoLaterThan(nextExpiry(table));

      const waiting = waits();
      for (const { ticket, run, task, reason } of waiting) {
        if (newRequests.has(ticket)) logStep(run, task, `waiting for ${reason}`);
      }
      newRequests.clear();
      showDetails(
        paragraphs(
          blocking().length === 0 && 'No lease is held.',
          bullets(blocking().map(({ task, paths, token }) => `${task} holds ${describePaths(paths)} (token ${token})`)),
          bullets(waiting.map(({ task, reason }) => `${task} waits for ${reason}`)),
        ),
      );
    },
  );
  return flushAndContinueAsNew(messenger, (): LeasesInput => ({ ...input, table }));
}
