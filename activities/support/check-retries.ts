// A repair turn costs money, so a check's failure is confirmed before an agent is blamed for it.
import { setTimeout as sleep } from 'node:timers/promises';
import { busyPortsIn } from '../../src/core/checks/busy-port.js';
import { list } from '../../src/core/text.js';
import { isPortBusy, type PortBlocks } from '../../src/process/ports.js';
import type { LoggedFailure, WorkspaceUse } from './workspace.js';

const POLL_MS = 250;
/** A teammate's server ends with its turn. Any other program gets this long, because it may never end. */
const FOREIGN_PORT_WAIT_MS = 5 * 60_000;
/** For a port that the output does not name, or that is free again, while agents are at work. */
const BACKOFF_MS = [1000, 2000, 4000, 8000, 16_000, 32_000];
const MAX_PORT_WAITS = 20;

export interface CheckResult {
  failure: LoggedFailure | null;
  /** The failure that did not happen again. */
  flake?: LoggedFailure;
}

interface Attempts extends Pick<WorkspaceUse, 'limitMs' | 'signal'> {
  attempt: (options: { fromClean: boolean }) => Promise<LoggedFailure | null>;
  /** False for a batch, whose changes are checked again in smaller batches anyway. */
  confirm: boolean;
  ports: PortBlocks;
  log: (text: string) => void;
}

export async function checkWithRetries(attempts: Attempts): Promise<CheckResult> {
  const first = await withFreePorts(attempts, false);
  if (!first.failure || first.failure.isBlocked || !attempts.confirm) return first;
  attempts.log(`${first.failure.reason}; trying once more in a clean worktree`);
  const second = await withFreePorts(attempts, true);
  return second.failure || busyPortsIn(first.failure.output) ? second : { failure: null, flake: first.failure };
}

async function withFreePorts(attempts: Attempts, fromClean: boolean): Promise<CheckResult> {
  const { attempt, ports, signal, log } = attempts;
  const backoff = [...BACKOFF_MS];
  for (let waits = 0; ; waits++) {
    const hadCompany = ports.inUse > 0;
    const failure = await attempt({ fromClean: fromClean && waits === 0 });
    const named = failure && !failure.hadOwnPorts && busyPortsIn(failure.output);
    if (!named || waits === MAX_PORT_WAITS) return { failure };

    // The check's own processes have ended, so a port that is still busy belongs to another program.
    const [busy] = await busyAmong(named);
    if (busy !== undefined) {
      log(`the checks need port ${busy}, which another program is using; waiting until it is free`);
      if (!(await waitUntilFree(busy, attempts))) {
        return { failure: { ...failure, reason: describeBlockedPort(busy), isBlocked: true } };
      }
      continue;
    }
    // With nobody else at work, the change itself is the likely cause: it may listen twice on one port.
    const delay = hadCompany || ports.inUse > 0 ? backoff.shift() : undefined;
    if (delay === undefined) return { failure };
    log(`${named.length > 0 ? `port ${list(named.map(String))}` : 'a port'} was busy during the checks; trying again`);
    await sleep(delay, undefined, { signal });
  }
}

async function busyAmong(ports: readonly number[]): Promise<number[]> {
  const busy = await Promise.all(ports.map(isPortBusy));
  return ports.filter((_, index) => busy[index]);
}

async function waitUntilFree(port: number, { ports, limitMs, signal }: Attempts): Promise<boolean> {
  for (let waited = 0; await isPortBusy(port); waited += POLL_MS) {
    if (waited >= limitMs || (waited >= FOREIGN_PORT_WAIT_MS && ports.inUse === 0)) return false;
    await sleep(POLL_MS, undefined, { signal });
  }
  return true;
}

export function describeFlake({ reason, failedTests, log }: LoggedFailure): string {
  const what =
    failedTests.length > 0 ? `Flaky test: ${list(failedTests)}. It failed` : `Flaky check: ${reason}. It failed`;
  return `${what} once, and then passed on the same code in a clean worktree.${log ? ` The output of the failure is in ${log}.` : ''}`;
}

function describeBlockedPort(port: number): string {
  return `the checks need port ${port}, and another program has kept it. Stop that program, or let the tests use $SWARM_PORT`;
}
