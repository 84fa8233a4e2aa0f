// What Swarm can find out about how one agent's CLI is set up.
import { readFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import stripJsonComments from 'strip-json-comments';
import type * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { currentEnvironment } from '../../environment/current.js';
import type { Secrets } from '../../models/secrets.js';
import { Tail } from '../../process/output.js';
import { Supervisor } from '../../process/supervisor.js';
import { environmentOf } from '../environment.js';
import { commandOf } from '../kinds.js';

const STATUS_TIMEOUT_MS = 20_000;

export type Account =
  /** `withheld` names the exported keys that the CLI does not get. */
  | { kind: 'login'; withheld: string[] }
  | { kind: 'key'; variables: string[] }
  /** Neither a login nor an exported key is known. The agent may have a key in its own settings, or need none. */
  | { kind: 'other' };

export const OWN_SETTINGS: Account = { kind: 'other' };

export function keyAccount(variables: string[]): Account {
  return variables.length > 0 ? { kind: 'key', variables } : OWN_SETTINGS;
}

export interface LookUp {
  /** The user's checkout. */
  root: string;
  /** Asks a CLI about its login even if it has no key to use instead. Otherwise such a CLI counts as logged in. */
  alwaysAsks?: boolean;
  signal?: AbortSignal;
}

export class CliSetup {
  constructor(
    readonly agent: AgentSettings,
    private readonly secrets: Secrets,
    private readonly lookUp: LookUp,
  ) {}

  get root(): string {
    return this.lookUp.root;
  }

  /** An empty value counts as none. */
  variable(name: string): string | undefined {
    const value = (this.agent.env[name] ?? currentEnvironment()[name])?.trim();
    return value === '' ? undefined : value;
  }

  withValues(names: readonly string[]): string[] {
    return names.filter((name) => this.variable(name) !== undefined);
  }

  /** Whether Swarm's settings give this variable to the agent. */
  readonly isPassed = (name: string): boolean => name in this.agent.env || this.agent.pass_env.includes(name);

  /** The folder that `variable` names, or else `path` in the agent's home. */
  folder(variable: string, path: string): string {
    return this.variable(variable) ?? join(this.variable('HOME') ?? homedir(), path);
  }

  login(unneededKeys: readonly string[]): Account {
    return { kind: 'login', withheld: this.withValues(unneededKeys).filter((name) => !this.isPassed(name)) };
  }

  /** Runs the CLI's status command without `keys`. A login may be in a keychain, so only the CLI can tell. */
  async reportsLogin(args: string[], loggedIn: RegExp, keys: readonly string[]): Promise<boolean> {
    const { agent } = this;
    const { root, alwaysAsks, signal = new AbortController().signal } = this.lookUp;
    if (!alwaysAsks && this.withValues(keys).length === 0) return true;
    const output = new Tail(4000);
    const exit = await new Supervisor('probe').run({
      command: [...commandOf(agent), ...args],
      // A custom command may refer to files in the repository.
      cwd: agent.command ? root : tmpdir(),
      env: { ...environmentOf(agent, this.secrets), ...Object.fromEntries(keys.map((name) => [name, undefined])) },
      limits: { totalMs: STATUS_TIMEOUT_MS },
      signal,
      onOutput: (text) => output.add(text),
    });
    // A CLI that gives no answer gets no key, because a turn that fails is better than a bill that nobody expects.
    return exit.how === 'killed' || exit.how === 'aborted' || loggedIn.test(output.toString());
  }
}

/** The text of one of a CLI's files. It is empty if the file cannot be read, as the CLI cannot use it either. */
export function textAt(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8');
  } catch {
    return '';
  }
}

export function parseJsonWithComments<T>(schema: z.ZodType<T>, text: string): T | undefined {
  return parseJson(schema, stripJsonComments(text, { trailingCommas: true }));
}

/** The values of a key in TOML text, in whichever table they are. */
export function tomlValues(text: string, key: string): string[] {
  const assignments = text.replace(/^\s*#.*/gm, '').matchAll(new RegExp(`\\b${key}\\s*=\\s*["']?([^"'\\s,}]+)`, 'g'));
  return [...assignments].flatMap(([, value]) => value ?? []);
}
