// A minimal custom adapter. It sends the prompt, and the files that the prompt names, to an OpenAI-compatible model.
// It then writes the files that the model returns. To try it, copy this file into your repository, and add these
// lines to .doc/swarm.yaml:
//
//   agents:
//     - { id: mine, adapter: ./whole-files.js, model: my-model, env: { MODEL_URL: "http://127.0.0.1:8080/v1" } }
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';

const HOW_TO_REPLY =
  'For each file that you change, write a line "FILE: path", and then all of the file in a code block.';

/** @typedef {{ choices: { message: { content: string } }[], usage: { prompt_tokens: number, completion_tokens: number } }} Completion */

/** @type {import('swarm/adapter').ModuleAdapter} */
export default {
  async run({ prompt, cwd, access, model, signal, emit }) {
    const content = [prompt, ...(await filesNamedIn(prompt, cwd)), access === 'read' ? '' : HOW_TO_REPLY].join('\n\n');
    const response = await fetch(`${process.env.MODEL_URL}/chat/completions`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ model, messages: [{ role: 'user', content }] }),
      signal,
    });
    if (response.status === 429) return { failure: { kind: 'quota', reason: 'is out of quota' } };
    if (!response.ok) return { failure: { kind: 'failed', reason: `got status ${response.status} from its model` } };

    const { choices, usage } = /** @type {Completion} */ (await response.json());
    const reply = choices[0]?.message.content ?? '';
    emit({ type: 'usage', input_tokens: usage.prompt_tokens, output_tokens: usage.completion_tokens });
    emit({ type: 'output', text: `${reply}\n` });

    for (const [, path = '', text = ''] of reply.matchAll(/^FILE: (.+)\n```.*\n([^]*?)^```$/gm)) {
      const target = resolve(cwd, path);
      if (access === 'read' || !target.startsWith(`${cwd}/`)) continue;
      emit({ type: 'tool', name: 'write', detail: path });
      await mkdir(dirname(target), { recursive: true });
      await writeFile(target, text);
    }
    return { reply };
  },
};

/**
 * @param {string} prompt
 * @param {string} cwd
 */
async function filesNamedIn(prompt, cwd) {
  const shown = [];
  for (const path of new Set(prompt.match(/(?<=`)\w[\w/-]*\.\w+(?=`)/g))) {
    const text = await readFile(resolve(cwd, path), 'utf8').catch(() => null);
    if (text !== null) shown.push(`FILE: ${path}\n\`\`\`\n${text}\`\`\``);
  }
  return shown;
}
