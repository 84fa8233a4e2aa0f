import { UserError } from '../core/errors.js';
import { unknownName } from '../core/validation/suggest.js';
import type { StateFolder } from '../state/state-folder.js';
import { readOrLastGood } from './last-good.js';

export const TEMPLATE_FILE = '.doc/meetings/meeting_template.md';

const SECTIONS = ['conclusion', 'actions', 'attendees', 'discussion', 'contributions'] as const;
const FIELDS = [
  'id',
  'run',
  'date',
  'title',
  'request',
  'agenda',
  ...SECTIONS,
  ...SECTIONS.map((name) => `${name}_heading` as const),
] as const;
const PLACEHOLDER = /\{\{\s*([^{}]*?)\s*\}\}(\n\n)?/g;
const COMMENT = /<!--.*?-->/gs;

export const DEFAULT_TEMPLATE = `<!-- The template for minutes. You can reorder, remove or add parts. {{id}}, {{run}} and {{date}} also work. -->

# {{title}}

{{request}}

{{agenda}}

${SECTIONS.map((name) => `## {{${name}_heading}}\n\n{{${name}}}`).join('\n\n')}
`;

/** Minutes must always be written, so a template with a problem is replaced by the last valid template. */
export async function readTemplate(
  state: StateFolder,
  onProblem: (problem: string) => void = () => undefined,
): Promise<string> {
  return (await readOrLastGood(state, TEMPLATE_FILE, validateTemplate, onProblem)) ?? DEFAULT_TEMPLATE;
}

export function fillTemplate(template: string, values: Record<(typeof FIELDS)[number], string>): string {
  return template
    .replace(COMMENT, '')
    .replace(PLACEHOLDER, (_, name: keyof typeof values, gap?: string) => values[name] && values[name] + (gap ?? ''))
    .trim();
}

function validateTemplate(template: string): string {
  const visible = template.replace(COMMENT, (comment) => comment.replace(/./g, ' '));
  for (const { 1: name = '', index } of visible.matchAll(PLACEHOLDER)) {
    if (FIELDS.some((field) => field === name)) continue;
    throw new UserError(
      `${TEMPLATE_FILE}:${visible.slice(0, index).split('\n').length}: ${unknownName('placeholder', name, FIELDS)}`,
    );
  }
  return visible.trim() === '' ? DEFAULT_TEMPLATE : template;
}
