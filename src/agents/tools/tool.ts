import * as z from 'zod';
import { describeProblem, messageOf } from '../../core/errors.js';
import { problemsIn } from '../../core/validation/problems.js';

/** The tool call timeout that agent CLIs are given. `ask_agent` times out sooner. */
export const TOOL_CALL_TIMEOUT_MS = 330_000;

/** Something that a model can call, in Swarm's own tool loop or over MCP. */
export interface Tool {
  name: string;
  description: string;
  input: z.ZodObject;
  /** Never throws: an error is returned to the model as text. */
  call(input: unknown): Promise<{ text: string; isError: boolean }>;
}

export function defineTool<Shape extends z.ZodRawShape>(
  name: string,
  description: string,
  shape: Shape,
  run: (input: z.infer<z.ZodObject<Shape>>) => Promise<string>,
): Tool {
  const input = z.object(shape);
  return {
    name,
    description,
    input,
    async call(rawInput) {
      const parsed = input.safeParse(rawInput, { reportInput: true });
      if (!parsed.success) {
        return { text: `Bad arguments. ${problemsIn(parsed.error).map(describeProblem).join('; ')}`, isError: true };
      }
      try {
        return { text: await run(parsed.data), isError: false };
      } catch (error) {
        return { text: messageOf(error), isError: true };
      }
    },
  };
}
