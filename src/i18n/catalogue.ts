import { matchPattern, parsePattern, type Pattern, type Placeholder } from './pattern.js';

/** English messages with typed placeholders, and their translations, in which `{1}` stands for the first of those. */
export type Messages = Readonly<Record<string, string>>;

export interface Match {
  translation: string;
  parts: { text: string; placeholder: Placeholder }[];
}

/** Finds the entry for a finished English message. */
export class Catalogue {
  readonly #exact = new Map<string, string>();
  readonly #patterns: (Pattern & { translation: string })[] = [];

  constructor(subjects: readonly Messages[]) {
    for (const [english, translation] of subjects.flatMap((messages) => Object.entries(messages))) {
      const pattern = parsePattern(english);
      if (pattern.placeholders.length === 0) this.#exact.set(english, translation);
      else this.#patterns.push({ ...pattern, translation });
    }
    // A pattern that starts with words frames the whole message. Apart from that, the one that says most wins.
    const rank = ({ literals, placeholders }: Pattern) =>
      literals.join('').length + (placeholders[0] === 'own' && literals[0] === '' ? 0 : 1000);
    this.#patterns.sort((a, b) => rank(b) - rank(a));
  }

  find(text: string): Match | undefined {
    const exact = this.#exact.get(text);
    if (exact !== undefined) return { translation: exact, parts: [] };
    for (const pattern of this.#patterns) {
      const texts = matchPattern(pattern, text);
      if (!texts) continue;
      const parts = pattern.placeholders.map((placeholder, index) => ({ placeholder, text: texts[index] ?? '' }));
      return { translation: pattern.translation, parts };
    }
    return undefined;
  }
}
