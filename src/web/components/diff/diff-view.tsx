import { lazy, Suspense, useState } from 'react';
import { useFetched } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { Skeleton, WhenLoaded } from '../states.js';
import { NativeSelect } from '../ui/fields.js';

/** The number of unchanged lines around each change. */
const CONTEXTS = { few: 3, more: 25, all: 1_000_000 };
type Context = keyof typeof CONTEXTS;

/** The diff component and its grammars are large, so only a page that shows a diff loads them. */
const loadReview = () => import('./review.js');
const Review = lazy(async () => ({ default: (await loadReview()).Review }));

/** The combined diff of a run, or the diff of one task. It is fetched again whenever `version` changes. */
export function DiffView({ run, task, version }: { run: string; task?: string; version: string | number }) {
  const t = useTranslations().diff;
  const [context, setContext] = useState<Context>('few');
  const diff = useFetched(async (api) => {
    const query = { run, task, combined: task === undefined, context: CONTEXTS[context] };
    return (await Promise.all([api.diff(query), loadReview()]))[0];
  }, `${version} ${context}`);
  return (
    <WhenLoaded data={diff}>
      {({ patch }) => (
        <Suspense fallback={<Skeleton />}>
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
        </Suspense>
      )}
    </WhenLoaded>
  );
}
