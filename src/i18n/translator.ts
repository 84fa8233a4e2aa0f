import { Catalogue, type Match, type Messages } from './catalogue.js';
import { fill, joinSpaced } from './pattern.js';

export interface Translations {
  subjects: readonly Messages[];
  /** Messages that continue a sentence which starts with the name of an agent, a route or a program. */
  predicates: Messages;
  /** The sentences that Swarm adds to a run's summary. */
  summary: Messages;
  /** The units of time, and the punctuation between durations. */
  durations: Messages;
  /** What stands between two messages in English and in the translation, from the loosest bond to the tightest. */
  separators: readonly (readonly [english: string, translation: string])[];
}

/** Bounds the time and the depth of recursion for any input. What is left after these stays in English. */
const MAX_LOOKUPS = 600;
/** A long text counts as one lookup for each of these. */
const CHARACTERS_PER_LOOKUP = 500;
/** A message may itself contain the separator that follows it, this many times. */
const MAX_INNER_SEPARATORS = 3;

/** Takes a text apart into the messages that it was made of. Private methods return undefined for unknown text. */
export class Translator {
  readonly #all: Catalogue;
  readonly #predicates: Catalogue;
  readonly #summary: Catalogue;
  readonly #separators: Translations['separators'];
  #lookupsLeft = 0;

  constructor({ subjects, predicates, summary, separators }: Translations) {
    this.#all = new Catalogue([...subjects, predicates]);
    this.#predicates = new Catalogue([predicates]);
    this.#summary = new Catalogue([summary]);
    this.#separators = separators;
  }

  translate(text: string): string {
    this.#lookupsLeft = MAX_LOOKUPS;
    return this.#messageAboutField(text) ?? this.#text(text) ?? text;
  }

  translateSummaryItem(text: string): string {
    this.#lookupsLeft = MAX_LOOKUPS;
    const match = this.#summary.find(text);
    return match ? this.#filled(match) : text;
  }

  #text(text: string): string | undefined {
    if (this.#lookupsLeft <= 0) return undefined;
    return (
      this.#message(text) ?? (text.includes('\n') || text.startsWith('- ') ? this.#lines(text) : this.#joined(text))
    );
  }

  #message(text: string): string | undefined {
    if (this.#lookupsLeft <= 0) return undefined;
    this.#lookupsLeft -= Math.ceil(text.length / CHARACTERS_PER_LOOKUP);
    const match = this.#all.find(text);
    if (match) return this.#filled(match);
    const [name, rest] = splitAfterName(text);
    const predicate = name && this.#predicates.find(rest);
    return predicate ? joinSpaced([name, this.#filled(predicate)]) : undefined;
  }

  /** The API names a field, such as `approve_plan`, where the catalogue has the CLI's flag for that field. */
  #messageAboutField(text: string): string | undefined {
    const field = /^[a-z_]+(?=: )/.exec(text)?.[0];
    if (field === undefined) return undefined;
    const flag = `--${field.replaceAll('_', '-')}`;
    const match = this.#all.find(flag + text.slice(field.length));
    return match?.translation.startsWith(flag) ? field + this.#filled(match).slice(flag.length) : undefined;
  }

  #isFailure(line: string): boolean {
    return [line, splitAfterName(line)[1]].some((text) => this.#predicates.find(text));
  }

  #filled({ translation, parts }: Match): string {
    const translated = parts.map(({ text, placeholder }) => {
      if (placeholder === 'own') return this.#text(text) ?? text;
      const more = placeholder === 'list' ? / and \d+ more$/.exec(text.slice(-30))?.[0] : undefined;
      return more ? `${text.slice(0, -more.length)} ${this.#message(more.trim()) ?? more.trim()}` : text;
    });
    return fill(translation, translated);
  }

  /** The output of a program often follows a message, so all is kept after a failure, and from an unknown line on. */
  #lines(text: string): string | undefined {
    const lines = text.split('\n');
    for (const [index, line] of lines.entries()) {
      if (/^(\s|$)/.test(line)) continue;
      const bullet = line.startsWith('- ') ? '- ' : '';
      const translated = this.#text(line.slice(bullet.length));
      if (translated === undefined) break;
      lines[index] = bullet + translated;
      if (!bullet && this.#isFailure(line)) break;
    }
    const result = lines.join('\n');
    return result === text ? undefined : result;
  }

  #joined(text: string): string | undefined {
    if (this.#lookupsLeft <= 0) return undefined;
    for (const [separator, translation] of this.#separators) {
      const splits = splitsAt(text, separator);
      for (const [left, right] of splits) {
        const known = this.#message(left);
        if (known !== undefined) return joinSpaced([known, translation, this.#text(right) ?? right]);
      }
      if (!splits[0]) continue;
      const [left, right] = splits[0];
      const [start, end] = [this.#joined(left), this.#text(right)];
      if (start === undefined && end === undefined) return undefined;
      // Editors and terminals find `file:line:` by its plain colon.
      return joinSpaced([start ?? left, start === undefined ? separator.replace('.', '') : translation, end ?? right]);
    }
    return undefined;
  }
}

/** A name may hold a colon, as a model's does, but does not end in one, as a file's place does. */
function splitAfterName(text: string): [name: string, rest: string] {
  const name = /^\S*[^\s:](?= )/.exec(text.slice(0, 200))?.[0] ?? '';
  return [name, text.slice(name.length + 1)];
}

/** A full stop stays with its sentence. */
function splitsAt(text: string, separator: string): [left: string, right: string][] {
  const kept = separator.startsWith('.') ? 1 : 0;
  const splits: [string, string][] = [];
  let at = text.indexOf(separator);
  while (at > 0 && splits.length <= MAX_INNER_SEPARATORS) {
    splits.push([text.slice(0, at + kept), text.slice(at + separator.length)]);
    at = text.indexOf(separator, at + 1);
  }
  return splits;
}
