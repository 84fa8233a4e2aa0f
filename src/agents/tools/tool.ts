import * as z from 'zod';
import { describeProblem, messageOf } from '../../core/errors.js';
import { problemsIn } from '../../core/validation/problems.js';

/** What agent CLIs are told to wait for. `ask_agent` ends sooner. */
export const LONGEST_TOOL_CALL_MS = 330_000;

/** Something that a model can call, in Swarm's own tool loop or over MCP. */
export interface Tool {
  name: string;
  description: string;
  input: z.ZodObject;
  /** Never throws: the model is told what went wrong. */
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
    async call(given) {
      const parsed = input.safeParse(given, { reportInput: true });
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
