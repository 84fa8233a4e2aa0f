import { KeyRound, Unplug } from 'lucide-react';
import { useEffect, useRef } from 'react';
import { Route, Switch, useLocation } from 'wouter';
import { messageOf } from '../../core/errors.js';
import { ErrorBoundary } from '../components/error-boundary.js';
import { Empty, Failed } from '../components/states.js';
import { MeetingPage } from '../pages/meeting/page.js';
import { RunPage } from '../pages/run/page.js';
import { RunsPage } from '../pages/runs/page.js';
import { TaskPage } from '../pages/task/page.js';
import { TeamPage } from '../pages/team/page.js';
import { notify } from '../stores/actions.js';
import { useTranslations } from '../stores/preferences.js';
import { useSession } from '../stores/session.js';
import { Header } from './header.js';
import { InputBar } from './input-bar/input-bar.js';
import { Toast } from './toast.js';

const START = 'swarm ui';

export function App() {
  const { shell } = useTranslations();
  const connection = useSession((session) => session.connection);
  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);

  // Navigating to another page scrolls to the top, and dismisses the notice. Switching tabs does not.
  const page = /^\/runs\/[^/]+(\/(tasks|meetings)\/[^/]+)?/.exec(location)?.[0] ?? location;
  const shownPage = useRef(page);
  useEffect(() => {
    if (shownPage.current === page) return;
    shownPage.current = page;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
    notify(null);
  }, [page]);

  return (
    <div className="flex min-h-dvh flex-col">
      <Header onSkip={() => main.current?.focus()}>
        {connection === 'disconnected' && (
          <p role="alert" className="border-t bg-highlight/15 px-4 py-2 text-center">
            <Unplug className="mr-2 inline size-4 text-attention" />
            {shell.disconnected} {shell.howToStart}{' '}
            <code className="font-mono font-medium whitespace-nowrap">{START}</code>
          </p>
        )}
        <Toast />
      </Header>
      <main ref={main} tabIndex={-1} className="mx-auto w-full max-w-6xl flex-1 space-y-6 px-4 py-6 outline-none">
        {connection === 'refused' ? (
          <Empty isPage icon={KeyRound} title={shell.signedOut} hint={shell.howToSignIn}>
            <code className="mt-2 rounded-md border bg-card px-4 py-2 font-mono">{START}</code>
          </Empty>
        ) : (
          <ErrorBoundary key={page} fallback={(error) => <Failed isPage message={messageOf(error)} />}>
            <Pages />
          </ErrorBoundary>
        )}
      </main>
      {connection !== 'refused' && (
        <footer className="sticky bottom-0 z-20 border-t bg-background">
          <InputBar />
        </footer>
      )}
    </div>
  );
}

function Pages() {
  return (
    <Switch>
      <Route path="/" component={RunsPage} />
      <Route path="/team" component={TeamPage} />
      <Route path="/runs/:run/tasks/:task/:tab?">{(params) => <TaskPage {...params} />}</Route>
      <Route path="/runs/:run/meetings/:meeting">{(params) => <MeetingPage {...params} />}</Route>
      <Route path="/runs/:run/:tab?">{(params) => <RunPage {...params} />}</Route>
      <Route>
        <Failed isPage isMissing />
      </Route>
    </Switch>
  );
}
