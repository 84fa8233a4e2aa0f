import type { Settings } from '../core/settings/settings.js';
import { unique } from '../core/text.js';
import { currentEnvironment } from '../environment/current.js';
import { VENDORS } from './catalogue.js';

const SECRET_NAME = /(API_KEY|AUTH_TOKEN)$/;
/** Servers that check no key get dummy keys such as "ollama", which must not be redacted from every text. */
const MIN_SECRET_LENGTH = 8;

/** Knows the keys that a project's agents and providers use, so that Swarm can detect and redact them elsewhere. */
export class Secrets {
  /** The names of the key variables of all providers. */
  readonly variables: string[];
  readonly #values: [value: string, name: string][];

  constructor({ models, agents, secrets }: Pick<Settings, 'models' | 'agents' | 'secrets'>) {
    this.variables = unique([
      ...Object.values(VENDORS).flatMap(({ keyVariables }) => keyVariables),
      ...Object.values(models.providers).flatMap(({ api_key_env }) => api_key_env ?? []),
      ...Object.keys(currentEnvironment()).filter(
        (name) => /^(ANTHROPIC|CLAUDE|CODEX|KIMI|MOONSHOT)_/.test(name) && SECRET_NAME.test(name),
      ),
    ]);
    this.#values = [currentEnvironment(), ...agents.map(({ env }) => env)]
      .flatMap((environment) => Object.entries(environment))
      .filter(([name]) => this.variables.includes(name) || secrets.includes(name) || SECRET_NAME.test(name))
      .map(([name, value]): [string, string] => [value?.trim() ?? '', name])
      .filter(([value]) => value.length >= MIN_SECRET_LENGTH)
      .sort(([a], [b]) => b.length - a.length);
  }

  get isEmpty(): boolean {
    return this.#values.length === 0;
  }

  /** Returns the names of the secrets whose values occur in `text`. */
  foundIn(text: string): string[] {
    return unique(this.#values.flatMap(([value, name]) => (text.includes(value) ? name : [])));
  }

  readonly redact = (text: string): string =>
    this.#values.reduce((redacted, [value, name]) => redacted.replaceAll(value, `[${name}]`), text);
}
