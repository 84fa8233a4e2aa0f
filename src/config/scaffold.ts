// The initial content of the files in .doc/ that people edit.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { BUILT_IN_ROLES } from '../core/meeting/roles.js';
import { createRecord, writeRecord } from '../files/doc-folder.js';
import { HUMANS_FILE } from '../inbox/format.js';
import { SCHEMA_FILES, schemaComment } from './editor-schemas.js';
import { DEFAULT_TEMPLATE, TEMPLATE_FILE } from './minutes-template.js';
import { MEETINGS_FILE, RULES_FILE, WORKFLOW_FILE } from './settings-files.js';

const IGNORED = `# Written by Swarm. All that git shows in this folder is worth committing: settings, minutes, decisions and reports.
# The files below are personal, change often, or are written again when they are missing.
/humans.json
/task_queue.json
/agents/
/cache/
/events/
/plans/
/progress/
/resources/
/schemas/
/shared/templates/plan.yaml
# Remove the next line if you edit the template.
/meetings/meeting_template.md
.*.tmp
`;

const WORKFLOW = `${schemaComment('project_workflow', WORKFLOW_FILE)}
# The stages of a request, in order. Each is a meeting, work or an approval, and may have a milestone.
version: 1
stages:
  # An optional meeting is skipped for a small request.
  - { meeting: planning, optional: true }
  # - { approval: plan }
  - { name: build, work: plan, milestone: built }
  # - { name: docs, work: Update the manual for this change, files: [docs] }
  - { meeting: review, optional: true }
`;

const MEETINGS = `${schemaComment('meeting_definitions', MEETINGS_FILE)}
# The meetings that project_workflow.yaml can hold. Their purpose is to discuss, plan or review.
version: 1
meetings:
  planning: { purpose: plan }
  review: { purpose: review }
  # design_review:
  #   purpose: plan
  #   attendees: [architect, developer]   # roles or agents; the whole team by default
  #   guests: [user001]                   # people or programs to wait for
  #   agenda: [The data model, What could go wrong]
  #   quorum: 2
  #   deadline: 30m
`;

const RULES = `${schemaComment('consensus_rules', RULES_FILE)}
# How meetings reach an outcome.
version: 1
max_rounds: 5
# If an objection is open after the last round: weigh the roles, continue with the dissent recorded, or ask a person.
at_limit: weigh
roles:
${BUILT_IN_ROLES.map(({ name, weight }) => `  ${name}: { weight: ${weight} }`).join('\n')}
  # security: { weight: 1.4, focus: [secrets, access control] }
`;

const HUMANS = `{
  "$schema": "schemas/humans.json",
  "version": "1.0",
  "participants": {},

  // Save an entry while the service runs (\`swarm up\`). Swarm writes its status back.
  // { "content": "Fix the login bug", "priority": "high", "urgent": true, "target_files": ["src/login.js"] }
  "task_requests": [],

  // { "meeting_id": "planning", "content": "Keep it in SQLite", "priority": "high" }
  "meeting_comments": [],

  "human_states": {}
}
`;

const PLAN = `${schemaComment('plan', '.doc/shared/templates/plan.yaml')}
# Copy this, and run: swarm submit --plan FILE
version: 1
tasks:
  - { id: schema, prompt: Add the sessions table, files: [db/**] }
  - { id: api, prompt: Use it in login, files: [src/login.ts], after: [schema] }
`;

export const IGNORE_FILE: [path: string, text: string] = ['.doc/.gitignore', IGNORED];

const FILES: (typeof IGNORE_FILE)[] = [
  IGNORE_FILE,
  [WORKFLOW_FILE, WORKFLOW],
  [MEETINGS_FILE, MEETINGS],
  [RULES_FILE, RULES],
  [HUMANS_FILE, HUMANS],
  [TEMPLATE_FILE, DEFAULT_TEMPLATE],
  ['.doc/shared/templates/plan.yaml', PLAN],
];

const FOLDERS = ['.doc/shared/conventions', '.doc/shared/knowledge_base', '.doc/dialogues'];

/** Creates the files and folders that are missing. */
export async function scaffold(root: string): Promise<void> {
  await Promise.all([
    ...FOLDERS.map((folder) => mkdir(join(root, folder), { recursive: true })),
    ...FILES.map(([path, text]) => createRecord(root, path, () => text)),
    ...SCHEMA_FILES.map(([path, text]) => createRecord(root, path, text)),
  ]);
}

/** Rewrites the editor schemas, which must match this version of Swarm. */
export async function rewriteSchemas(root: string): Promise<void> {
  await Promise.all(SCHEMA_FILES.map(([path, text]) => writeRecord(root, path, text())));
}
