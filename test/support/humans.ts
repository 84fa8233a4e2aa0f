import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { expect } from 'vitest';
import type { Project } from './project.js';

export const HUMANS = '.doc/humans.json';

/** A file that uses every part of the format. */
export const SAMPLE = `{
  "version": "1.0",
  "last_updated": "2026-03-04T14:30:00Z",
  "participants": {
    "user001": {
      "name": "张三",
      "role": "tech_lead",
      "status": "online",
      "avatar": "👤"
    }
  },
  // 任务需求
  "task_requests": [
    {
      "id": "req_001",
      "from": "user001",
      "timestamp": "2026-03-04T14:28:00Z",
      "priority": "high", // high | medium | low
      "type": "correction",
      "title": "登录验证方式调整",
      "content": "建议改用 Session + Redis",
      "target_files": ["src/auth/login.py"],
      "suggested_agent": "claude-code-001",
      "urgent": true,
      "status": "pending"
    }
  ],
  // 会议发言
  "meeting_comments": [
    {
      "id": "comment_001",
      "from": "user001",
      "meeting_id": "design_review",
      "timestamp": "2026-03-04T14:25:00Z",
      "type": "proposal",
      "priority": "normal",
      "content": "建议使用 SQLite,保持简单",
      "status": "pending"
    }
  ],
  // 人类状态
  "human_states": {
    "user001": {
      "status": "online",
      "current_focus": "reviewing",
      "preferred_contact": "async"
    }
  }
}
`;

/** Simulates a person who edits humans.json. */
export function editorOf({ repository }: Project) {
  const read = () => parse(repository.read(HUMANS), [], { allowTrailingComma: true });
  const entry = (id: string) =>
    [...(read().task_requests ?? []), ...(read().meeting_comments ?? [])].find((each) => each.id === id);
  function save(content: string | Buffer | object) {
    repository.write(`${HUMANS}~`, content.constructor === Object ? JSON.stringify(content, null, 2) : content);
    renameSync(join(repository.root, `${HUMANS}~`), join(repository.root, HUMANS));
  }
  return {
    read,
    entry,
    save,
    add: (list: string, ...entries: object[]) => save({ ...read(), [list]: [...(read()[list] ?? []), ...entries] }),
    async until(id: string, fields: object) {
      await expect.poll(() => entry(id)).toMatchObject(fields);
      return entry(id);
    },
  };
}

/** Reads one of the JSON files in .doc/. */
export const recordOf = ({ repository }: Project, name: string) => JSON.parse(repository.read(`.doc/${name}.json`));
