import type { Project } from './project.js';

export const ACCEPT = { verdict: 'accept', comment: 'Fine.' };
export const OBJECT = { verdict: 'object', comment: 'It leaks.', evidence: 'cache.js:3', would_settle: 'A size limit' };

export const draft = (proposal: string, tasks = [], more = {}) => ({
  proposal,
  tasks,
  answers: [],
  converged: true,
  ...more,
});

export const plannedTask = (id: string, more = {}) => ({ id, prompt: `Do ${id}`, files: [`${id}.txt`], ...more });

/** Sets up an architect, a developer and a tester who agree on one task in round one. Reviews are off by default. */
export function agreeableTeam(project: Project, settings = {}) {
  const { stage } = project;
  const roles = { 'agent-1': 'architect', 'agent-2': 'developer', 'agent-3': 'qa' };
  project.configure({ agents: Object.keys(roles), limits: { reviews: 0 }, ...settings });
  const assignments = Object.entries(roles).map(([agent, role]) => ({ agent, role, reason: `A good ${role}` }));
  stage.reply('roles', { meeting: true, assignments });
  stage.reply('draft', { proposal: 'Add a cache.', tasks: [] });
  stage.reply('chair', draft('One cache for all.', [plannedTask('cache')]));
  stage.reply('review', ACCEPT);
}

export const request = async ({ client }: Project, options = {}) =>
  client.wait(await client.submit({ request: 'make it faster', ...options }));
