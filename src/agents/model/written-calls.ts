// Tool calls written as JSON in a reply. Swarm asks for this format if a model has no native tool calls, and accepts it
// from any model.
import * as z from 'zod';
import { parseArguments, type ToolCall, type ToolSpec } from '../../models/protocol.js';
import { jsonObjectsIn } from '../../models/structured.js';
import { FINISH } from '../../prompts/tool-loop.js';

export const FINISH_TOOL: ToolSpec = {
  name: FINISH,
  description: 'Ends your turn, with what you have to say.',
  parameters: { type: 'object', properties: { reply: { type: 'string' } } },
};

/** The schema of a written tool call, for servers that can enforce a schema. */
export function callSchema(tools: readonly ToolSpec[]): object {
  return {
    anyOf: tools.map(({ name, parameters }) => ({
      type: 'object',
      properties: { name: { type: 'string', enum: [name] }, arguments: parameters },
    })),
  };
}

/** Returns only the first call: a model that writes more calls has invented the results between them. */
export function callWrittenIn(text: string, tools: readonly string[]): ToolCall | undefined {
  for (const outer of jsonObjectsIn(text)) {
    const object = z.record(z.string(), z.unknown()).safeParse(outer.function).data ?? outer;
    const { name, tool, action, arguments: given, args, parameters, input, ...rest } = object;
    const called = [name, tool, action].find((each): each is string => typeof each === 'string');
    const found = given ?? args ?? parameters ?? input;
    // A reply may quote any object with a name, such as a package.json.
    if (called === undefined || (!tools.includes(called) && given === undefined)) continue;
    return { id: '', name: called, input: typeof found === 'string' ? parseArguments(found) : (found ?? rest) };
  }
  return undefined;
}
