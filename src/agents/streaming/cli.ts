// What each vendor's file tells the driver about its CLI.
import type { AgentSettings } from '../../core/settings/settings.js';
import type { Turn } from '../adapter.js';
import type { RetryMonitor } from '../retry-monitor.js';

/** The parts of a turn that decide how the CLI is started. */
export type LaunchTurn = Pick<
  Turn,
  'prompt' | 'cwd' | 'access' | 'schema' | 'session' | 'images' | 'mcp' | 'offer' | 'redact' | 'spawn' | 'scratchFile'
>;

export interface Launch {
  args: string[];
  env?: Record<string, string>;
  input?: string;
}

export interface Reader {
  /** Ignores unknown kinds of event, because each version of a CLI adds new kinds. */
  read(line: string): void;
  readError?(line: string): void;
  /** Null until the CLI reports that it has finished. */
  reply: string | null;
}

export interface StreamingCli {
  launch(agent: AgentSettings, turn: LaunchTurn): Promise<Launch>;
  reader(turn: Turn, retryMonitor: RetryMonitor): Reader;
  /** A command that costs nothing, and a test of its output for a missing login. */
  status: { args: string[]; loggedOut: (output: string, agent: AgentSettings) => boolean };
  /** Added when the arguments are only being checked, for a CLI that would do something even without a prompt. */
  stopArgs?: string[];
}
