import { readFileSync, writeFileSync } from 'node:fs';
import { readTemplate } from '../../config/minutes-template.js';
import { hasCode } from '../../core/errors.js';
import type { MeetingRecord } from '../../core/meeting/record.js';
import type { Person } from '../../core/views/people.js';
import { resolveRecordPath, writeRecord } from '../../files/doc-folder.js';
import type { StateFolder } from '../../state/state-folder.js';
import { renderMinutes } from './render.js';

/** Writes or rewrites a meeting's minutes, and returns their path in the repository. */
export async function writeMinutes(
  state: StateFolder,
  meeting: MeetingRecord,
  people: readonly Person[],
): Promise<string> {
  const root = state.repositoryRoot;
  const opened = new Date(meeting.openedAt).toISOString();
  const stem = `.doc/meetings/${opened.slice(0, 10)}/${opened.slice(11, 19).replaceAll(':', '')}_${meeting.name}`;
  const text = renderMinutes(meeting, await readTemplate(state), people);
  for (let number = 1; ; number++) {
    const path = `${stem}${number > 1 ? `_${number}` : ''}.md`;
    if (!reserve(await resolveRecordPath(root, path), meeting.id)) continue;
    await writeRecord(root, path, text);
    return path;
  }
}

/** Two meetings can open in the same second, and neither may overwrite the other's minutes. */
function reserve(path: string, meeting: string): boolean {
  const opening = `---\nmeeting_id: ${meeting}\n`;
  try {
    writeFileSync(path, opening, { flag: 'wx' });
    return true;
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
    return readFileSync(path, 'utf8').startsWith(opening);
  }
}
