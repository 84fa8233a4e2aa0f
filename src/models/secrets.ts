import type { Settings } from '../core/settings/settings.js';
import { unique } from '../core/text.js';
import { VENDORS } from './catalogue.js';

const SECRET_NAME = /(API_KEY|AUTH_TOKEN)$/;
/** Servers that check no key are given words such as "ollama", which must not vanish from every text. */
const SHORTEST_SECRET = 8;

/** The keys that a project's agents and providers use, in order to keep them out of everywhere else. */
export class Secrets {
  /** Those of all providers, by name. */
  readonly variables: string[];
  readonly #spellings: [spelling: string, name: string][];

  constructor({ models, agents, secrets }: Pick<Settings, 'models' | 'agents' | 'secrets'>) {
    this.variables = unique([
      ...Object.values(VENDORS).flatMap(({ keyVariables }) => keyVariables),
      ...Object.values(models.providers).flatMap(({ api_key_env }) => api_key_env ?? []),
      ...Object.keys(process.env).filter(
        (name) => /^(ANTHROPIC|CLAUDE|CODEX|KIMI|MOONSHOT)_/.test(name) && SECRET_NAME.test(name),
      ),
    ]);
    this.#spellings = [process.env, ...agents.map(({ env }) => env)]
      .flatMap((environment) => Object.entries(environment))
      .filter(([name]) => this.variables.includes(name) || secrets.includes(name) || SECRET_NAME.test(name))
      .map(([name, value]): [string, string] => [value?.trim() ?? '', name])
      .filter(([value]) => value.length >= SHORTEST_SECRET)
      .sort(([a], [b]) => b.length - a.length);
  }

  get isEmpty(): boolean {
    return this.#spellings.length === 0;
  }

  /** The names of those whose values are in `text`. */
  foundIn(text: string): string[] {
    return unique(this.#spellings.flatMap(([value, name]) => (text.includes(value) ? name : [])));
  }

  readonly redact = (text: string): string =>
    this.#spellings.reduce((rest, [value, name]) => rest.replaceAll(value, `[${name}]`), text);
}
