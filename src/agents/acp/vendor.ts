// What each vendor's file tells the driver about its agent.
import type { AgentSettings } from '../../core/settings/settings.js';
import type { Turn } from '../adapter.js';
import type { RetryMonitor } from '../retry-monitor.js';
import type { PausePoint } from './steering.js';

/** A session log that an agent writes to disk, with facts that it does not send over the protocol. */
export interface Journal {
  /** Reports the new entries. */
  read(): void;
  /** Called when the agent has exited. It never throws. */
  close(): Promise<void>;
  /** Whether the journal was found. If so, the token counts come from the journal. */
  found: boolean;
}

/** How one vendor's agent differs from standard ACP behaviour. */
export interface AcpVendor {
  args?: (agent: AgentSettings) => string[];
  /** Variables for a turn in this folder. */
  envIn?: (cwd: string) => Record<string, string>;
  /** Whether `args` choose the model. */
  modelInArgs?: boolean;
  /** The agent asks no permission before a write. Instead the client does the writing, and can refuse. */
  writesThroughClient?: boolean;
  /** The agent saves its session and exits when its input ends. */
  exitsByItself?: boolean;
  /** Where a prompt can be cancelled to pass on a message. Without it, the agent gets no message during a turn. */
  pausePoint?: PausePoint;
  /** If it is cancelled during a model call, the agent erases the prompt and all its steps from the conversation. */
  forgetsOnCancel?: boolean;
  /** Matches a thought message that is really a retry notice. */
  retryNotice?: RegExp;
  journal?: (session: string, agent: AgentSettings, turn: Turn, retryMonitor: RetryMonitor) => Journal;
}
