// The sandbox of one turn or one command. All the programs that it starts share a temporary folder and a proxy.
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import which from 'which';
import { UserError } from '../core/errors.js';
import { LOWEST_FORWARDED_PORT, type SandboxSettings } from '../core/settings/sandbox-settings.js';
import { headline, unique } from '../core/text.js';
import { currentEnvironment } from '../environment/current.js';
import { packagePath } from '../files/package-path.js';
import { Scratch } from '../files/scratch.js';
import type { Confine, ConfinedProgram, Variables } from '../process/confinement.js';
import { bubblewrapArguments, proxyPortFor } from './bubblewrap.js';
import { prepareCaches } from './caches.js';
import { credentialPaths, isCredentialVariable } from './credentials.js';
import { sandboxCause } from './diagnosis.js';
import { destinationOf, isLoopback } from './hosts.js';
import { LoginCopies } from './logins.js';
import { mountsFor, type Mount } from './mounts.js';
import { realPath, rulesFor, type FileRule, type Policy } from './policy.js';
import { NetworkProxy, proxyVariables } from './proxy.js';
import { seatbeltProfile } from './seatbelt.js';

export interface SandboxSpec {
  settings: SandboxSettings;
  cwd: string;
  /** The user's checkout. Relative paths in the settings start there. */
  checkout: string;
  rules: readonly FileRule[];
  /** The folder for the caches of package managers. */
  caches: string;
  /** The addresses of Temporal and of Swarm's service, as HOST:PORT. */
  swarmAddresses: readonly string[];
  /** The hosts and URLs of the agent's vendor. */
  vendor?: readonly string[];
  /** Variables to set, or to remove if they are undefined. */
  env?: Variables;
  /** Variables that the program gets even if they hold credentials. */
  passed?: readonly string[];
}

const LAUNCHERS: Partial<Record<NodeJS.Platform, string>> = { linux: 'bwrap', darwin: 'sandbox-exec' };

export class Sandbox {
  /** For the files of the turn. Programs may write to it, and get it as TMPDIR. */
  readonly scratch = new Scratch();
  readonly #loginsScratch = new Scratch();
  readonly #home = currentEnvironment().HOME ?? homedir();
  readonly #isLinux = process.platform === 'linux';
  readonly #launcher = findLauncher();
  readonly #passed: string[];
  readonly #proxy: NetworkProxy;
  readonly #logins = new LoginCopies();
  #loginsFolder = '';
  #policy: Policy;
  #variables: Variables = {};
  #mounts: readonly Mount[] | undefined;

  private constructor(private readonly spec: SandboxSpec) {
    const { settings, swarmAddresses, vendor = [] } = spec;
    const urls = vendor.flatMap((each) => (each.includes('://') ? (destinationOf(each) ?? []) : []));
    const localModels = urls.filter(({ host, port }) => isLoopback(host) && port >= LOWEST_FORWARDED_PORT);
    const swarmPorts = swarmAddresses.flatMap((address) => destinationOf(`http://${address}`)?.port ?? []);
    const ports = unique([...settings.ports, ...localModels.map(({ port }) => port)]);
    const network = settings.share_network ? 'shared' : settings.network ? 'listed' : 'open';
    this.#passed = [...settings.pass_env, ...(spec.passed ?? [])];
    this.#policy = {
      cwd: spec.cwd,
      rules: [],
      network,
      swarmPorts,
      ports: ports.filter((p) => !swarmPorts.includes(p)),
    };
    const alsoAllowed = [...vendor.filter((each) => !each.includes('://')), ...urls.map((u) => `${u.host}:${u.port}`)];
    const rules = { allowed: settings.network, alsoAllowed, ports: this.#policy.ports, refused: swarmAddresses };
    this.#proxy = new NetworkProxy(rules, currentEnvironment());
  }

  /** Throws a `UserError` if this machine has no program to make a sandbox with. */
  static async use<T>(spec: SandboxSpec, action: (sandbox: Sandbox) => Promise<T>): Promise<T> {
    const sandbox = new Sandbox(spec);
    try {
      await sandbox.#prepare();
      return await action(sandbox);
    } finally {
      sandbox.#proxy.close();
      sandbox.#logins.close();
      await Promise.all([sandbox.scratch.remove(), sandbox.#loginsScratch.remove()]);
    }
  }

  readonly confine: Confine = (command, given) => {
    const kept = Object.entries(given).filter(([name]) => this.#passed.includes(name) || !isCredentialVariable(name));
    const env = { ...Object.fromEntries(kept), ...this.#variables };
    return this.#isLinux ? this.#withBubblewrap(command, env) : this.#withSeatbelt(command, env);
  };

  get hasOwnNetwork(): boolean {
    return this.#isLinux && this.#policy.network !== 'shared';
  }

  /** A message for each connection that the proxy has refused. */
  get refusals(): string[] {
    return this.#proxy.refusals.map(({ advice }) => advice);
  }

  /** If the sandbox caused the failure with this output, returns a message that names the setting to change. */
  causeOf(output: string): Promise<string | null> {
    const policy = this.#policy;
    const files =
      this.#mounts ??
      policy.rules.map(({ path, access }) => ({ path, access: access === 'settings' ? 'read' : access }) as const);
    return sandboxCause(output, { policy, files, hasOwnNetwork: this.hasOwnNetwork, refusals: this.#proxy.refusals });
  }

  async #prepare(): Promise<void> {
    const { settings, rules, caches, checkout } = this.spec;
    const [env, home] = [currentEnvironment(), this.#home];
    const TMPDIR = await this.scratch.path('');
    this.#loginsFolder = await this.#loginsScratch.path('');
    const expand = (path: string) => realPath(resolve(checkout, path.replace(/^~(?=\/|$)/, home)));
    const [read, write] = [settings.read.map(expand), settings.write.map(expand)];
    for (const path of write) createIfMissing(path);
    this.#variables = { ...prepareCaches(caches, home, env), TMPDIR, ...this.spec.env };
    const all = [
      ...rulesFor('hidden', credentialPaths(home, env, this.#passed).map(realPath)),
      ...rulesFor('read', [process.execPath, packagePath('')].map(realPath)),
      ...rules,
      ...rulesFor('write', [caches, TMPDIR].map(realPath)),
      ...rulesFor('read', read),
      ...rulesFor('write', write),
    ];
    this.#policy = { ...this.#policy, rules: all };
    const port = await this.#proxyPort();
    if (port !== null) Object.assign(this.#variables, proxyVariables(port, { ...env, ...this.#variables }));
  }

  /** Returns null if programs connect to other hosts directly. */
  async #proxyPort(): Promise<number | null> {
    if (this.hasOwnNetwork) return proxyPortFor(this.#policy);
    if (this.#policy.network !== 'listed') return null;
    const server = createServer();
    this.#proxy.serve(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  }

  #withBubblewrap(command: readonly string[], env: Variables): ConfinedProgram {
    const policy = this.#policy;
    const mentioned = [...command, ...Object.values(env).flatMap((value) => value ?? [])];
    this.#mounts = mountsFor(policy.rules, {
      mentioned,
      home: realPath(this.#home),
      copyLogins: ({ path, logins }) => this.#logins.copy(path, logins, this.#loginsFolder),
    });
    let isReady = false;
    return {
      command: [this.#launcher, ...bubblewrapArguments(policy, this.#mounts), ...command],
      env,
      onMessage: (port, server) => {
        if (!server) isReady = true;
        else if (port === proxyPortFor(policy)) this.#proxy.serve(server);
        else if (policy.ports.includes(Number(port))) this.#proxy.forward(server, Number(port));
      },
      startFailure: (stderr) => (isReady ? null : headline(stderr, 300)),
    };
  }

  #withSeatbelt(command: readonly string[], env: Variables): ConfinedProgram {
    return {
      command: [this.#launcher, '-p', seatbeltProfile(this.#policy), ...command],
      env,
      startFailure: (stderr) => (stderr.startsWith('sandbox-exec:') ? headline(stderr, 300) : null),
    };
  }
}

function findLauncher(): string {
  const name = LAUNCHERS[process.platform];
  const path = name && which.sync(name, { nothrow: true, path: currentEnvironment().PATH });
  if (path) return path;
  throw new UserError(
    name === 'bwrap'
      ? 'The sandbox needs bubblewrap. Install it with `apt install bubblewrap`, or with the package manager of your system.'
      : 'The sandbox needs Linux with bubblewrap, or macOS with sandbox-exec.',
  );
}

/** Only what exists can be mounted. */
function createIfMissing(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch {
    // The path is a file, or the user may not write there either.
  }
}
