// What each vendor's file tells the driver about its CLI.
import type { Readable } from 'node:stream';
import type { AgentSettings } from '../../core/settings/settings.js';
import type { Turn } from '../adapter.js';
import type { RetryMonitor } from '../retry-monitor.js';

/** The parts of a turn that decide how the CLI is started. */
export type LaunchTurn = Pick<
  Turn,
  'prompt' | 'cwd' | 'access' | 'schema' | 'session' | 'images' | 'mcp' | 'offer' | 'redact' | 'spawn' | 'scratchFile'
> & { takesMessages: boolean };

export interface Launch {
  args: string[];
  env?: Record<string, string>;
  input?: string;
}

/** What the reader of a CLI with `pausesForMessages` reports about the steps of a turn. */
export interface Steps {
  modelAnswered(): void;
  /** No tool call is running any more, and the model is about to be asked again. */
  toolsFinished(): void;
}

export interface Reader {
  /** Ignores unknown kinds of event, because each version of a CLI adds new kinds. */
  read(line: string): void;
  readError?(line: string): void;
  /** For a CLI that reads messages during its turn: the stream for its stdin, which starts with `first`. */
  input?(first: string): string | Readable;
  /** Called when the CLI has exited. It never throws. */
  close?(): Promise<void>;
  /** Null until the CLI reports that it has finished. */
  reply: string | null;
}

export interface StreamingCli {
  launch(agent: AgentSettings, turn: LaunchTurn): Promise<Launch>;
  reader(turn: Turn, retryMonitor: RetryMonitor, steps: Steps, agent: AgentSettings): Reader;
  /** To get a message, the CLI is stopped between two steps, and its session is resumed. */
  pausesForMessages?: boolean;
  /** An error after the reply is only about a late message, which then counts as not heard. */
  replyOutlastsErrors?: boolean;
  /** A command that costs nothing, and a test of its output for a missing login. */
  status: { args: string[]; loggedOut: (output: string, agent: AgentSettings) => boolean };
  /** Added when the arguments are only being checked, for a CLI that would do something even without a prompt. */
  stopArgs?: string[];
}
