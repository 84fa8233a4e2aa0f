import { useState } from 'react';
import { useFetched } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { WhenLoaded } from '../states.js';
import { NativeSelect } from '../ui/fields.js';

/** The number of unchanged lines around each change. */
const CONTEXTS = { few: 3, more: 25, all: 1_000_000 };
type Context = keyof typeof CONTEXTS;

/** The combined diff of a run, or the diff of one task. It is fetched again whenever `version` changes. */
export function DiffView({ run, task, version }: { run: string; task?: string; version: string | number }) {
  const t = useTranslations().diff;
  const [context, setContext] = useState<Context>('few');
  const diff = useFetched(async (api) => {
    const query = { run, task, combined: task === undefined, context: CONTEXTS[context] };
    // The diff component and its grammars are large, so only a page that shows a diff loads them. React's `lazy` would
    // hold them back for another 300 ms, so that its placeholder does not flash.
    const [{ patch }, { Review }] = await Promise.all([api.diff(query), import('./review.js')]);
    return { patch, Review };
  }, `${version} ${context}`);
  return (
    <WhenLoaded data={diff}>
      {({ patch, Review }) => (
        <Review run={run} patch={patch}>
          <NativeSelect
            aria-label={t.context}
            value={context}
            onChange={(event) => setContext(event.target.value as Context)}
          >
            {Object.entries(t.contexts).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </NativeSelect>
        </Review>
      )}
    </WhenLoaded>
  );
}
