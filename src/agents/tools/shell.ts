import * as z from 'zod';
import { printable } from '../../core/text.js';
import { inShell, unattended } from '../../environment/shell.js';
import { Tail } from '../../process/output.js';
import type { Turn } from '../adapter.js';
import { MAX_RESULT_CHARACTERS } from './files.js';
import { defineTool, type Tool } from './tool.js';

const COMMAND_TIMEOUT_MS = 10 * 60_000;

export function shellTool({ spawn, redact }: Pick<Turn, 'spawn' | 'redact'>): Tool {
  return defineTool(
    'run',
    'Runs a shell command in the root of the repository.',
    { command: z.string().min(1) },
    async ({ command }) => {
      const output = new Tail(MAX_RESULT_CHARACTERS);
      const exit = await spawn({
        command: inShell(command),
        env: unattended(),
        limitMs: COMMAND_TIMEOUT_MS,
        onOutput: (text) => output.add(text),
      });
      return `${redact(printable(output.toString())).trimEnd()}\n[The command ${exit.reason}.]`.trimStart();
    },
  );
}
