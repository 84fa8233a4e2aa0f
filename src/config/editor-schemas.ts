// JSON Schemas for editors, made from the schemas that read the files.
import { posix } from 'node:path';
import * as z from 'zod';
import { meetingsFileSchema } from '../core/meeting/definitions.js';
import { rulesSchema } from '../core/meeting/rules.js';
import { planFileSchema } from '../core/plan/schema.js';
import { settingsSchema } from '../core/settings/settings.js';
import { workflowFileSchema } from '../core/stages/workflow-file.js';
import { humansFileSchema } from '../inbox/format.js';

const SCHEMAS = {
  swarm: settingsSchema,
  humans: humansFileSchema,
  plan: planFileSchema,
  project_workflow: workflowFileSchema,
  meeting_definitions: meetingsFileSchema,
  consensus_rules: rulesSchema,
};
type Name = keyof typeof SCHEMAS;

export const SCHEMA_FILES: [path: string, text: () => string][] = Object.entries(SCHEMAS).map(([name, schema]) => [
  pathOf(name),
  () => `${JSON.stringify(forEditors(schema), null, 2)}\n`,
]);

/** The comment line that tells editors which schema a YAML file has. */
export function schemaComment(name: Name, file: string): string {
  return `# yaml-language-server: $schema=${posix.relative(posix.dirname(file), pathOf(name))}`;
}

function pathOf(name: string): string {
  return `.doc/schemas/${name}.json`;
}

/**
 * Zod describes values after Swarm's preprocessing. The types are widened, so that editors flag nothing that Swarm
 * accepts.
 */
function forEditors(schema: z.ZodType): object {
  return z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override({ zodSchema, jsonSchema }) {
      if (zodSchema instanceof z.ZodObject) {
        const shape = zodSchema.shape as Record<string, z.ZodType>;
        jsonSchema.required = jsonSchema.required?.filter((key) => !shape[key]?.safeParse(undefined).success);
        const shortForms = z.array(z.string()).catch([]).parse(jsonSchema.shortForms);
        delete jsonSchema.shortForms;
        Object.assign(jsonSchema, { type: ['object', 'null', ...shortForms] });
      } else if (zodSchema instanceof z.ZodRecord) Object.assign(jsonSchema, { type: ['object', 'null'] });
      else if (zodSchema instanceof z.ZodArray) Object.assign(jsonSchema, { type: ['array', 'string', 'null'] });
      else if (zodSchema instanceof z.ZodString) Object.assign(jsonSchema, { type: ['string', 'number', 'boolean'] });
      else if (zodSchema instanceof z.ZodNumber) Object.assign(jsonSchema, { type: ['number', 'string'] });
    },
  });
}
