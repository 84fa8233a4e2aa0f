// The package's `swarm/adapter` export: the interface of a custom adapter. Fields may be added, but are never removed.

/** `read` changes nothing, `edits` changes files in `cwd`, and `shell` may also run commands. */
export type Access = 'read' | 'edits' | 'shell';

export interface UsageEvent {
  type: 'usage';
  /** All input tokens, including cached tokens. */
  input_tokens: number;
  output_tokens: number;
  cached_input_tokens?: number;
  cache_write_tokens?: number;
  /** Used to look up the price if `usd` is not given. */
  model?: string;
  usd?: number;
  /** True if this is the total of the turn so far, and replaces the earlier events. */
  total?: boolean;
}

export type AgentEvent =
  | { type: 'session'; id: string }
  | { type: 'output'; text: string }
  | { type: 'tool'; name: string; detail: string }
  | UsageEvent;

/** How to start an MCP server that speaks over stdio. */
export interface McpLaunch {
  name: string;
  command: string;
  args: string[];
}

/** One prompt, and all that the agent does about it. */
export interface ModuleTurn {
  /** `work`, `roles`, `draft`, `chair`, `review` or `answer`. */
  kind: string;
  prompt: string;
  /** The worktree, which is also the working directory of the process. */
  cwd: string;
  access: Access;
  /** The JSON Schema that the reply must follow, if any. */
  schema: object | null;
  /** The session to resume: the id from an earlier turn's `session` event. */
  session: string | null;
  images: { path: string; mediaType: string }[];
  /** The agent's `model` setting. */
  model: string | null;
  /** The server with the team's tools; null in a meeting. */
  mcp: McpLaunch | null;
  /** Aborted when the turn is cancelled or reaches a limit. The process is killed two seconds later. */
  signal: AbortSignal;
  /** Events go to the run's log and budget, and show that the agent is not silent. */
  emit: (event: AgentEvent) => void;
}

export interface ModuleResult {
  reply?: string;
  /** Only `failed` uses up an attempt. An exception counts as `failed`. */
  failure?: {
    kind: 'failed' | 'quota' | 'outage' | 'unusable';
    /** Continues a sentence that starts with the agent's id, such as "is out of quota". */
    reason: string;
    /** When to try again, in milliseconds since 1970. */
    retryAt?: number;
  };
}

/** The default export of the module. */
export interface ModuleAdapter {
  run(turn: ModuleTurn): ModuleResult | Promise<ModuleResult>;
}
