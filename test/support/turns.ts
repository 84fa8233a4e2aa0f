// Runs single turns without a service. It uses the built code, because adapters start their own programs from dist/.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { probe } from '../../dist/src/agents/probe.js';
import { runTurn } from '../../dist/src/agents/turn.js';
import { settingsFrom } from '../../dist/src/config/settings-files.js';
import { RouteHealth } from '../../dist/src/models/router.js';
import { Secrets } from '../../dist/src/models/secrets.js';
import { Supervisor } from '../../dist/src/process/supervisor.js';
import { scriptedModel } from './model/server.js';
import { scratchFolder, TestRepository } from './repository.js';

/** A red square, 8 pixels wide. */
export const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAgAAAAICAIAAABLbSncAAAAEklEQVR4nGP4z8CAFWEXHbQSACj/P8Fu7N9hAAAAAElFTkSuQmCC';

export function imageFile() {
  const path = join(scratchFolder(), 'shot.png');
  writeFileSync(path, Buffer.from(PNG, 'base64'));
  return path;
}

export function withEnvironment(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** `written` is the content of a settings file. Its first agent takes the turns. */
export async function workbench(written: object, files = { 'README.md': 'A shop\n' }) {
  const settings = settingsFrom(JSON.stringify(written));
  const repository = await TestRepository.create(files);
  const place = { supervisor: new Supervisor('test'), settings, secrets: new Secrets(settings) };
  const folders = { repository: repository.root, sessions: scratchFolder() };
  const health = new RouteHealth();

  async function take(prompt: string, request = {}) {
    const seen = { events: [], calls: [] };
    const outcome = await runTurn(place, settings.agents[0], {
      ...{ kind: 'work', prompt: `You are in a test. ${prompt}`, cwd: repository.root, schema: null, session: null },
      ...{ images: [], folders, facts: { run: 'run' }, signal: new AbortController().signal },
      routing: { settings, health, callClass: 'code_generation', onCall: (call) => seen.calls.push(call) },
      budgetReached: () => Promise.resolve(null),
      onSteerable: (request.kind ?? 'work') === 'work' ? () => undefined : undefined,
      ...request,
      onEvent(event, soFar) {
        seen.events.push(event);
        request.onEvent?.(event, soFar);
      },
    });
    return { ...outcome, ...seen };
  }
  const check = () => probe(settings.agents[0], repository.root, settings);
  return { repository, take, check, changes: () => repository.git('status', '--porcelain', '--untracked-files=all') };
}

/** A workbench whose agent is the subject of a contract test, with a scripted model. */
export async function scriptedBench(subject, script, settings = {}) {
  const model = await scriptedModel(script);
  const limits = { quota_wait: '1ms', ...settings.limits };
  const bench = await workbench({
    agents: [subject.agent(model)],
    models: subject.models?.(model),
    ...settings,
    limits,
  });
  return { model, ...bench };
}
