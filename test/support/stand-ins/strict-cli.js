// An agent CLI of another version. It refuses the argument in REFUSES with the words and the exit code of the real CLI
// named in CLI. If it accepts its arguments, it answers as that CLI does when it has no prompt.

const { CLI, REFUSES } = process.env;
const args = process.argv.slice(2);
const position = args.findIndex((arg) => arg.split('=')[0] === REFUSES);
const flag = args[position - 1];
const kind = REFUSES.startsWith('-') ? 'flag' : flag?.startsWith('--') ? 'value' : 'command';

const OPENCODE_FLAGS = ['--title', '--dir', '--print-logs', '--log-level', '--session', '--format'];
const openCodeUsage = (heading) =>
  [
    `${heading}\n\nOptions:\n  -h, --help         show help   [boolean]`,
    ...OPENCODE_FLAGS.filter((each) => each !== REFUSES).map((each) => `      ${each}   what it does`),
    REFUSES === 'json' ? '                        [string] [choices: "default"] [default: "default"]' : '',
  ].join('\n');
/** The real page is so long that it pushes the complaint out of the end of the output. */
const GEMINI_USAGE = `Usage: gemini [options] [command]\n${'      --flag   What it does   [boolean]\n'.repeat(110)}`;

const commander = {
  flag: () => [1, `error: unknown option '${REFUSES}'`],
  value: () => [1, `error: option '${flag} <mode>' argument '${REFUSES}' is invalid. Allowed choices are plan.`],
  command: () => [1, `error: unknown command '${REFUSES}'`],
};
const REFUSALS = {
  'claude-code': commander,
  kimi: { ...commander, command: () => [1, `unknown command '${REFUSES}'. See 'kimi --help'.`] },
  codex: {
    flag: () => [2, `\x1b[1m\x1b[31merror:\x1b[0m unexpected argument '\x1b[33m${REFUSES}\x1b[0m' found`],
    value: () =>
      ({
        '--disable': [1, `Error: Unknown feature flag: ${REFUSES}`],
        '--config': [1, `Error loading config.toml: unknown variant \`x\`, expected one of \`y\`\nin \`${REFUSES}\``],
      })[flag] ?? [2, `error: invalid value '${REFUSES}' for '${flag} <MODE>'\n  [possible values: other]`],
    command: () => [2, `error: unrecognized subcommand '${REFUSES}'`],
  },
  gemini: {
    flag: () => [1, `Unknown argument: ${REFUSES.slice(2)}\n${GEMINI_USAGE}`],
    value: () => [
      1,
      `Invalid values:\n  Argument: ${flag.slice(2)}, Given: "${REFUSES}", Choices: "plan"\n${GEMINI_USAGE}`,
    ],
  },
  opencode: {
    flag: () => [1, openCodeUsage('opencode run [message..]')],
    value: () => [1, openCodeUsage('opencode run [message..]')],
    command: () => [1, openCodeUsage('Commands:\n  opencode [project]   start opencode tui')],
  },
};

function end(code, message, stream = process.stderr) {
  stream.write(`${message}\n`);
  process.exitCode = code;
}

/** Like the real Claude Code, it does not wait for the end of input that comes as JSON lines. */
async function hasPrompt() {
  for await (const chunk of process.stdin) if (chunk.length > 0) return true;
  return false;
}

const madeUp = args.find((arg) => arg.includes('swarm-arguments'));
if (position >= 0) end(...REFUSALS[CLI][kind]());
else if (madeUp) end(1, `error: unknown option '${madeUp}'`);
else if (args.includes('status') || args.includes('--version')) end(0, 'Logged in', process.stdout);
else if (!(await hasPrompt())) end(1, 'No prompt provided via stdin.');
else end(0, JSON.stringify({ type: 'result', subtype: 'success', result: 'Done.' }), process.stdout);
