import { join } from 'node:path';
import { TEMPLATE_FILE } from '../../config/minutes-template.js';
import { MEETINGS_FILE, RULES_FILE, SETTINGS_FILE, WORKFLOW_FILE } from '../../config/settings-files.js';
import { messageOf } from '../../core/errors.js';
import { encodingNotice } from '../../files/encodings.js';
import { readSavedText } from '../../files/text-file.js';
import { HUMANS_FILE } from '../../inbox/format.js';
import { notesByPeople } from '../../records/knowledge.js';

const PARSED_FILES = [SETTINGS_FILE, RULES_FILE, MEETINGS_FILE, WORKFLOW_FILE, TEMPLATE_FILE, HUMANS_FILE];
/** Images and folders may be among the notes, and nobody expects those to be read as text. */
const TEXT_FILE = /\.(md|markdown|txt|rst|adoc|ya?ml|json|csv)$/i;

/** Names the files in .doc/ that are read as GBK, and the shared notes that cannot be read as text. */
export async function encodingNotices(root: string): Promise<string[]> {
  const noticeFor = async (file: string) => {
    const saved = await readSavedText(join(root, file), file);
    return saved && encodingNotice(saved, file);
  };
  const notes = await notesByPeople(root);
  const notices = await Promise.all([
    // If one of these cannot be read, the code that parses it reports that.
    ...PARSED_FILES.map((file) => noticeFor(file).catch(() => null)),
    ...notes.map((file) =>
      noticeFor(file).catch((error: unknown) =>
        TEXT_FILE.test(file) ? `${messageOf(error)}. Agents do not get this note.` : null,
      ),
    ),
  ]);
  return notices.filter((notice) => notice !== null);
}
