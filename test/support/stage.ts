import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { CHECKOUT, scratchFolder } from './repository.js';
import { connectMcp } from './stand-ins/mcp-client.js';

/**
 * Lets a test control its agents and checks, which are shell scripts. A script can `open GATE` and
 * `wait_for GATE`, and so can the test, so the order of events never depends on timing.
 */
export class Stage {
  readonly folder = scratchFolder('stage');

  constructor() {
    for (const name of ['gates', 'prompts', 'scripts']) mkdirSync(join(this.folder, name));
    writeFileSync(join(this.folder, 'turns'), '');
    writeFileSync(
      join(this.folder, 'gates.sh'),
      `STAGE='${this.folder}'
      open() { echo "\${2:-}" >"$STAGE/gates/.$$" && mv "$STAGE/gates/.$$" "$STAGE/gates/$1"; }
      is_open() { [ -e "$STAGE/gates/$1" ]; }
      wait_for() { until is_open "$1"; do [ -d "$STAGE" ] || exit 1; sleep 0.1; done; }
      note() { echo "$*" >>"$STAGE/notes"; }
spend() { echo "{\\"input_tokens\\": $1, \\"usd\\": \${2:-0}}" >"$SWARM_USAGE"; }`,
    );
  }

  agent(id: string, more = {}) {
    const command = ['sh', join(CHECKOUT, 'test/support/agent.sh')];
    return { id, adapter: 'command', command, env: { STAGE: this.folder }, ...more };
  }

  /** `name` is a task or a kind of turn, and may end in `.AGENT`. A task with no script writes `TASK.txt`. */
  script(name: string, script: string) {
    writeFileSync(join(this.folder, 'scripts', name), `${script}\n`);
  }

  /** Sets one reply for each round. Later rounds repeat the last reply. */
  reply(name: string, ...replies: object[]) {
    const cases = replies.map((reply, index) => `${index < replies.length - 1 ? index + 1 : '*'}) ${say(reply)};;`);
    this.script(name, `case "$SWARM_ROUND" in ${cases.join(' ')} esac`);
  }

  /** A command for `checks` or `setup`. */
  command(name: string, script: string) {
    this.script(name, `. '${this.folder}/gates.sh'\n${script}`);
    return `sh ${join(this.folder, 'scripts', name)}`;
  }

  open(gate: string) {
    writeFileSync(join(this.folder, 'gates', gate), '');
  }

  /** Resolves to the value that the gate was opened with. */
  async waitFor(gate: string) {
    await expect.poll(() => existsSync(join(this.folder, 'gates', gate)), { message: `gate ${gate}` }).toBe(true);
    return this.#lines(join('gates', gate)).join('\n');
  }

  /** Returns the pids of the running scripts, as seen from outside any sandbox. */
  processes() {
    const lines = execaSync('ps', ['-Aww', '-o', 'pid=,command='], { lines: true }).stdout;
    return lines.filter((line) => line.includes(this.folder)).map((line) => Number.parseInt(line));
  }

  /** Connects to the team's tools as the agent of a task. The task's script must start with `MEMBER`. */
  async toolsOf(task: string) {
    const tools = await connectMcp(JSON.parse(await this.waitFor(`${task}.mcp`)));
    onTestFinished(tools.close);
    return tools;
  }

  /** Returns the lines that scripts have written with `note`. */
  notes() {
    return this.#lines('notes');
  }

  /** Returns the turns in the order in which they started. */
  turns(name?: string) {
    return this.#lines('turns')
      .map((line) => line.split(' '))
      .map(([name, agent, pid]) => ({ name, agent, prompt: readFileSync(join(this.folder, 'prompts', pid), 'utf8') }))
      .filter((turn) => name === undefined || turn.name === name);
  }

  #lines(file: string) {
    const path = join(this.folder, file);
    return existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  }
}

export const MEMBER = 'open $SWARM_TASK.mcp "$SWARM_MCP"';

/** The shell command that prints a JSON reply. */
export const say = (reply: object) => `printf '%s\\n' '${JSON.stringify(reply).replaceAll("'", `'\\''`)}'`;
