import { useState, type ReactNode } from 'react';
import type { OutputOf } from '../../../api/index.js';
import { CodeList } from '../../components/page.js';
import { useShowMore } from '../../components/show-more.js';
import { WhenLoaded } from '../../components/states.js';
import { Alert } from '../../components/ui/alert.js';
import { AlertDialog, DialogButtons } from '../../components/ui/alert-dialog.js';
import { Badge } from '../../components/ui/badge.js';
import { CardList } from '../../components/ui/card.js';
import { Checkbox } from '../../components/ui/fields.js';
import { useFetched } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';

interface Props {
  run: string;
  onApply: (only: boolean) => void;
}

/** Shows what an apply will bring before it is done. `children` is the button that opens the dialog. */
export function ApplyDialog({ children, ...props }: Props & { children: ReactNode }) {
  const t = useTranslations().apply;
  return (
    <AlertDialog question={t.ask} consequence={t.means} body={<Body {...props} />}>
      {children}
    </AlertDialog>
  );
}

function Body({ run, onApply }: Props) {
  const t = useTranslations();
  const [only, setOnly] = useState(false);
  const fetched = useFetched(async (api) => ({ ...(await api.previewApply({ run, only })), only }), only);
  // The preview of the other choice must not stand above the button.
  const value = fetched.value?.only === only ? fetched.value : undefined;
  return (
    <>
      <Checkbox label={t.apply.only} checked={only} onChange={setOnly} />
      <WhenLoaded data={{ ...fetched, value }}>{(preview) => <Preview run={run} preview={preview} />}</WhenLoaded>
      <DialogButtons confirm={t.run.apply} disabled={value?.blocked !== null} onConfirm={() => onApply(only)} />
    </>
  );
}

function Preview({ run, preview }: { run: string; preview: OutputOf<'previewApply'> }) {
  const { apply: t, fromService } = useTranslations();
  const { branch, into, runs, other_commits: otherCommits, files, blocked } = preview;
  const [shown, more] = useShowMore(files, 20);
  return (
    <div className="space-y-3">
      {blocked !== null && <Alert title={t.blocked}>{fromService(blocked)}</Alert>}
      <p className="font-medium wrap-anywhere">{t.brings(branch, into)}</p>
      <CardList>
        {runs.map((each) => (
          <li key={each.run} className="flex flex-wrap items-center gap-x-2 px-3 py-2">
            <span className="min-w-0 flex-1 basis-40 wrap-anywhere">{each.title}</span>
            <Badge tone={each.run === run ? 'neutral' : 'attention'}>
              {each.run === run ? t.thisRun : t.comesAlong}
            </Badge>
            <span className="text-xs text-muted-foreground">{t.commits(each.commits)}</span>
          </li>
        ))}
        {otherCommits > 0 && <li className="px-3 py-2">{t.otherCommits(otherCommits)}</li>}
        {runs.length + otherCommits === 0 && <li className="px-3 py-2 text-muted-foreground">{t.nothing}</li>}
      </CardList>
      {files.length > 0 && <p className="font-medium">{t.files(files.length)}</p>}
      <CodeList items={shown} />
      {more}
    </div>
  );
}
