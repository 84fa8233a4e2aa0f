import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { paragraphs } from '../../core/text.js';
import { currentEnvironment } from '../../environment/current.js';
import { strictSchema } from '../../models/strict-schema.js';
import type { Turn } from '../adapter.js';
import type { Access, McpLaunch } from '../api.js';
import { toolEvent } from '../events.js';
import { codexTrustArguments } from '../folder-trust.js';
import type { RetryMonitor } from '../retry-monitor.js';
import { readingTools } from '../tools/files.js';
import { TOOL_CALL_TIMEOUT_MS } from '../tools/tool.js';
import { sinceResuming } from '../usage-meter.js';
import type { Reader, Steps } from './cli.js';
import { hasSavedStep, savedQuota } from './codex-journal.js';
import { streamingAdapter } from './driver.js';

const ACCESS: Record<Access, string[]> = {
  read: [],
  edits: [
    ...['--disable', 'shell_tool'],
    ...['--config', 'sandbox_workspace_write={exclude_slash_tmp=true,exclude_tmpdir_env_var=true}'],
  ],
  shell: [],
};

/** Codex's own sandbox cannot always start inside another one. Every edit then fails, and Codex does not report it. */
function sandboxMode({ access, isSandboxed }: Pick<Turn, 'access' | 'isSandboxed'>): string {
  if (isSandboxed) return 'danger-full-access';
  return access === 'read' ? 'read-only' : 'workspace-write';
}

export const adapter = streamingAdapter({
  async launch({ model }, turn) {
    const { access, schema, session, mcp, images } = turn;
    // Codex reads files through its shell, so without a shell it needs Swarm's reading tools.
    const lacksShell = access === 'edits';
    if (lacksShell) turn.offer(readingTools(turn));
    return {
      args: [
        ...['exec', '--json', '--config', 'approval_policy="never"', '--sandbox', sandboxMode(turn), ...ACCESS[access]],
        ...codexTrustArguments(turn.cwd),
        ...(mcp ? ['--config', serverSetting(mcp)] : []),
        ...(model ? ['--model', model] : []),
        ...(schema
          ? ['--output-schema', await turn.scratchFile('schema.json', JSON.stringify(strictSchema(schema)))]
          : []),
        ...(session ? ['resume', session.id] : []),
        ...images.map(({ path }) => `--image=${path}`),
        ...['--', '-'],
      ],
      input: paragraphs(
        turn.prompt,
        lacksShell && 'To look at files, use the `read` and `search` tools of the `swarm` MCP server.',
      ),
    };
  },
  reader: (...args) => new CodexReader(...args),
  pausesForMessages: true,
  status: {
    args: ['login', 'status'],
    loggedOut: (output, { env }) =>
      /not logged in/i.test(output) && !(env.CODEX_API_KEY ?? currentEnvironment().CODEX_API_KEY),
  },
});

/** JSON's strings and lists are valid TOML. */
function serverSetting({ name, command, args }: McpLaunch): string {
  const settings = {
    command,
    args,
    default_tools_approval_mode: 'approve',
    tool_timeout_sec: TOOL_CALL_TIMEOUT_MS / 1000,
  };
  return `mcp_servers.${name}={${Object.entries(settings)
    .map(([key, value]) => `${key}=${JSON.stringify(value)}`)
    .join(',')}}`;
}

const count = z.number().catch(0);
const TOOL_CALLS = ['command_execution', 'file_change', 'mcp_tool_call', 'collab_tool_call', 'web_search'];
const itemSchema = z.object({
  id: z.string().optional(),
  type: z.string(),
  text: z.string().optional(),
  command: z.string().optional(),
  tool: z.string().optional(),
  changes: z.array(z.object({ path: z.string() })).optional(),
});
type Item = z.infer<typeof itemSchema>;
const eventSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('thread.started'), thread_id: z.string() }),
  z.object({ type: z.enum(['item.started', 'item.completed']), item: itemSchema }),
  z.object({
    type: z.literal('turn.completed'),
    usage: z.object({ input_tokens: count, cached_input_tokens: count, output_tokens: count }),
  }),
  z.object({ type: z.literal('turn.failed'), error: z.object({ message: z.string() }) }),
  z.object({ type: z.literal('error'), message: z.string() }),
]);

class CodexReader implements Reader {
  reply: string | null = null;
  #text = '';
  #thread = '';
  /** The item that Codex reported last. */
  #latest: Item | undefined;
  readonly #runningCalls = new Set<string | undefined>();

  constructor(
    private readonly turn: Turn,
    private readonly retryMonitor: RetryMonitor,
    private readonly steps: Steps,
    private readonly agent: AgentSettings,
  ) {}

  read(line: string): void {
    const event = parseJson(eventSchema, line);
    const { turn, retryMonitor } = this;
    if (event && 'item' in event) this.#latest = event.item;
    switch (event?.type) {
      case 'thread.started':
        this.#thread = event.thread_id;
        turn.emit({ type: 'session', id: event.thread_id });
        break;
      case 'item.started': {
        const { id, type, tool, command, changes } = event.item;
        if (TOOL_CALLS.includes(type)) this.#runningCalls.add(id);
        this.steps.modelAnswered();
        retryMonitor.recovered();
        turn.emit(toolEvent(tool ?? type, command ?? changes?.map(({ path }) => path).join(', ')));
        break;
      }
      case 'item.completed':
        this.#completeItem(event.item);
        break;
      case 'turn.completed': {
        const share = (key: keyof typeof event.usage) => sinceResuming(event.usage[key], turn.session?.[key]);
        const [input_tokens, cached_input_tokens] = [share('input_tokens'), share('cached_input_tokens')];
        turn.emit({ type: 'usage', input_tokens, cached_input_tokens, output_tokens: share('output_tokens') });
        this.steps.modelAnswered();
        this.reply = this.#text;
        break;
      }
      case 'turn.failed':
        retryMonitor.failed(event.error);
        break;
      case 'error':
        turn.emit({ type: 'output', text: `${event.message}\n` });
        if (event.message.startsWith('Reconnecting')) {
          retryMonitor.retrying(event, { mayFallSilent: event.message.includes('waiting for network') });
        }
        break;
      default:
    }
  }

  async close(): Promise<void> {
    const windows = this.#thread && this.turn.onQuota ? await savedQuota(this.agent, this.#thread) : [];
    if (windows.length > 0) this.turn.onQuota?.(windows);
  }

  #completeItem(item: Item): void {
    const { id, type, text } = item;
    this.retryMonitor.recovered();
    if (type !== 'agent_message') {
      void this.turn.mayContinue();
      this.#runningCalls.delete(id);
      if (TOOL_CALLS.includes(type) && this.#runningCalls.size === 0) void this.#endStep(item);
      return;
    }
    this.#text = text ?? '';
    this.turn.emit({ type: 'output', text: `${this.#text}\n` });
  }

  async #endStep(lastCall: Item): Promise<void> {
    if (!this.turn.mailbox?.hasMessages) return;
    if (await hasSavedStep(this.agent, this.#thread, () => this.#latest === lastCall)) this.steps.toolsFinished();
  }
}
