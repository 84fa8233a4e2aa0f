// Keeps the catalogue in step with the English in the sources.
import { expect, test } from 'vitest';
import { parsePattern, PLACEHOLDER } from '../../src/i18n/pattern.js';
import { translate } from '../../src/i18n/translate.js';
import { COMPOUNDS } from '../../src/i18n/zh/compounds.js';
import { CHINESE } from '../../src/i18n/zh/index.js';
import { LIBRARIES } from '../../src/i18n/zh/libraries.js';
import { messagesIn, sourceMessages, type SourceMessage } from './source-messages.js';
import { UNSHOWN_TEXTS } from './unshown-texts.js';

const HAN = /\p{Script=Han}/u;
const shapeOf = (english: string) => english.replace(PLACEHOLDER, '{}');
const entries = [...CHINESE.subjects, CHINESE.predicates].flatMap((messages) => Object.entries(messages));
const messages = sourceMessages();
const shapes = new Set(messages.map(({ shape }) => shape));

function describeMissing({ shape, values, file, line }: SourceMessage) {
  const left = [...values];
  const english = shape.replaceAll('{}', () =>
    /^(count|taskSubject|messageOf)\(/.test(left.shift()) ? '{own}' : '{text}',
  );
  const numbers = values.map((value, index) => `{${index + 1}} is ${value}`).join(', ');
  return `${file}:${line}\n  ${JSON.stringify(english)}: '…',${numbers && ` // ${numbers}`}`;
}

test('every message for people has an entry', () => {
  const known = new Set(entries.map(([english]) => shapeOf(english)));
  const missing = messages.filter(({ needsEntry, shape }) => needsEntry && !known.has(shape)).map(describeMissing);
  const advice = `Add these entries to the file of their subject in src/i18n/zh/, and choose each placeholder's type from
src/i18n/pattern.ts. If no person reads a text, add it to test/i18n/unshown-texts.ts instead, with {} for each value.`;
  expect(missing.length, `${advice}\n\n${missing.join('\n')}\n\n`).toBe(0);
});

test("every entry's English is still in the sources", () => {
  const words = new Set([...shapes].flatMap((shape) => shape.match(/[a-z]+/gi) ?? []));
  const isCurrent = (english: string) =>
    english in COMPOUNDS || english in CHINESE.predicates
      ? (shapeOf(english).match(/[a-z]+/gi) ?? []).every((word) => words.has(word))
      : english in LIBRARIES || HAN.test(english) || shapes.has(shapeOf(english));
  const stale = [...entries.map(([english]) => english), ...Object.keys(CHINESE.summary)].filter(
    (english) => !isCurrent(english),
  );
  expect(stale, 'Reword or delete these entries in src/i18n/zh/.').toEqual([]);
  expect(
    UNSHOWN_TEXTS.filter((shape) => !shapes.has(shape)),
    'Delete these from test/i18n/unshown-texts.ts.',
  ).toEqual([]);
});

test('no English has two entries', () => {
  const all = entries.map(([english]) => english);
  expect(all.filter((english, index) => all.indexOf(english) !== index)).toEqual([]);
});

test('every entry is found for its own message, and keeps each value', () => {
  const lost = entries.flatMap(([english, chinese]) => {
    const { literals, placeholders } = parsePattern(english);
    const values = placeholders.map((type, index) => (type === 'n' ? `${index + 1}000` : `value${index}`));
    const message = literals.map((literal, index) => literal + (values[index] ?? '')).join('');
    const expected = chinese.replace(/\{(\d)\}/g, (_, number) => values[number - 1]);
    const translated = translate(message, 'zh');
    const dropsValue = !(english in LIBRARIES) && values.some((value) => !translated.includes(value));
    const differs = translated.replaceAll(' ', '') !== expected.replaceAll(' ', '');
    return dropsValue || differs ? `${message} became ${translated}` : [];
  });
  expect(lost).toEqual([]);
});

test('the sources are read for whole sentences, and not for what programs read', () => {
  const code = `
    throw new UserError(\`Run \${id} is \${ok ? 'fine' : 'broken'}, with \${count(n, 'wart')}. \` + 'Look at it.');
    log.warn('The socket was closed');
    const status = 'pending', label = t('Cost');`;
  const needed = messagesIn('src/client/a.ts', code).filter(({ needsEntry }) => needsEntry);
  expect(needed.map(({ shape }) => shape)).toEqual([
    'Run {} is fine, with {}. Look at it.',
    'Run {} is broken, with {}. Look at it.',
    '{} wart',
    '{} warts',
    'Cost',
  ]);
});
