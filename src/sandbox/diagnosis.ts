// Recognises the failures that the sandbox caused, so that the user hears of the setting and no agent is blamed.
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isPortBusy } from '../process/ports.js';
import type { Mount } from './mounts.js';
import { realPath, ruleAt, type Policy } from './policy.js';
import { portAdvice, type Refusal } from './proxy.js';

const CANNOT_WRITE = /read-only file ?system|EROFS|operation not permitted|EPERM/i;
const CANNOT_READ = /no such file|not found|cannot (find|open)|ENOENT|permission denied|EACCES|not permitted|EPERM/i;
const REFUSED = /ECONNREFUSED|connection refused|(failed to|could ?n[o']t|cannot|can't) connect/i;
const REFUSED_BY_PROXY = /^(?=.*\b403\b).*(tunnel|proxy)/im;
const NO_ROUTE =
  /EAI_AGAIN|temporary failure in name resolution|could not resolve host|ENETUNREACH|network is unreachable/i;
const PATH = /(?<![\w./])\/[^\s'"`‘’:,()]+/g;
const PORT = /(?:(?:127\.0\.0\.1|::1\]?|localhost):|\bport[ =:]+|', )(\d{4,5})\b/gi;

export interface Evidence {
  policy: Policy;
  /** How each path looks from inside. */
  files: readonly Pick<Mount, 'path' | 'access'>[];
  refusals: readonly Refusal[];
  /** False where programs use the machine's own network, so that only the proxy can refuse them. */
  hasOwnNetwork: boolean;
}

/** Returns a message that names the setting which would allow what failed, or null if the sandbox is not the cause. */
export async function sandboxCause(output: string, evidence: Evidence): Promise<string | null> {
  const { policy, files, refusals, hasOwnNetwork } = evidence;
  const lines = output.split('\n');
  const matchesIn = (sign: RegExp, pattern: RegExp) =>
    lines.filter((line) => sign.test(line)).flatMap((line) => [...line.matchAll(pattern)].map((m) => m[1] ?? m[0]));
  const accessTo = (path: string) => ruleAt(files, realPath(path))?.access ?? 'read';

  // Many tools also call home and do not mind a refusal, so a refusal counts only if the failure shows it.
  const refusal =
    refusals.find(({ host }) => output.includes(host)) ?? (REFUSED_BY_PROXY.test(output) ? refusals[0] : undefined);
  if (refusal) return refusal.advice;

  const unwritable = matchesIn(CANNOT_WRITE, PATH).find(
    (path) => ['read', 'hidden'].includes(accessTo(path)) && isWritableOutside(path),
  );
  if (unwritable) return `The sandbox blocked a write to ${unwritable}. To allow it, add it to \`sandbox.write\`.`;

  const unseen = matchesIn(CANNOT_READ, PATH).find(
    (path) => ['hidden', 'empty'].includes(accessTo(path)) && existsSync(path) && !isShownInPart(files, path),
  );
  if (unseen) return `The sandbox hides ${unseen}. To show it, add it to \`sandbox.read\`.`;

  if (!hasOwnNetwork) return null;
  for (const port of matchesIn(REFUSED, PORT).map(Number)) {
    const mayBeAllowed = port <= 65_535 && ![...policy.ports, ...policy.swarmPorts].includes(port);
    if (mayBeAllowed && (await isPortBusy(port))) return portAdvice(port);
  }
  return NO_ROUTE.test(output)
    ? 'In the sandbox, programs reach other hosts only through the proxy in HTTPS_PROXY. For a program that cannot, set `sandbox.share_network` to true.'
    : null;
}

function isShownInPart(files: Evidence['files'], folder: string): boolean {
  return files.some(({ path, access }) => access !== 'hidden' && `${path}/`.startsWith(`${folder}/`));
}

function isWritableOutside(path: string): boolean {
  if (!existsSync(path)) return isWritableOutside(dirname(path));
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
