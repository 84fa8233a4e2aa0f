// The prompts that Swarm's own tool loop sends to a bare model.
import { bullets, paragraphs } from '../core/text.js';
import { section } from './parts.js';

export const FINISH = 'finish';

export interface ToolSummary {
  name: string;
  description: string;
  arguments: string[];
}

/** `inJson` lists the tools for a model without native tool calls. It is null for a model that has them. */
export function loopInstructions(files: string, mayWrite: boolean, inJson: ToolSummary[] | null): string {
  return paragraphs(
    'You are a coding agent in a git repository. You see and change it through tools alone.',
    bullets([
      'Read a file before you rely on it or change it.',
      ...(mayWrite ? ['Code in your reply changes nothing. Only `edit` and `write` change files.'] : []),
      'Never repeat a call that has succeeded.',
      inJson ? `When you are done, call \`${FINISH}\`.` : 'When you are done, reply without calling a tool.',
    ]),
    inJson &&
      section(
        'Tools',
        bullets(inJson.map((tool) => `${tool.name}(${tool.arguments.join(', ')}): ${tool.description}`)),
        'Each reply of yours is one JSON object that calls one tool, and you then get its result. For example:',
        '{"name": "read", "arguments": {"path": "README.md"}}',
      ),
    section('Files', files),
  );
}

export const NUDGES = {
  begin: 'Now do the task. Start by calling `read` on the files that it concerns.',
  didNothing:
    'Your words changed no file. Call `edit` or `write` now to make that change. Finish only if the task needs none.',
  cutOff: 'Your reply was cut off at its length limit, and nothing in it was done. Take smaller steps.',
  repeated: '[You have made this call before, and nothing has changed since. Do something else, or finish.]',
  answerNow: 'Now give your reply, as the one JSON object that was asked for.',
};

export function toolResult(name: string, result: string): string {
  return `Result of ${name}:\n${result}`;
}

export const RESULT_DROPPED = '(left out to save room)';
