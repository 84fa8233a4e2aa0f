import { Languages, SunMoon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { needsPerson } from '../../core/run/state.js';
import { Badge } from '../components/ui/badge.js';
import { Button } from '../components/ui/button.js';
import { LANGUAGES, switchTheme, usePreferences, useTranslations } from '../stores/preferences.js';
import { useSession } from '../stores/session.js';

const NAV_LINK =
  'flex h-9 items-center gap-1.5 rounded-md px-3 font-medium whitespace-nowrap text-muted-foreground hover:text-foreground aria-[current]:bg-muted aria-[current]:text-foreground';

export function Header({ onSkip, children }: { onSkip: () => void; children: ReactNode }) {
  const t = useTranslations();
  const other = usePreferences(({ language }) => (language === 'en' ? 'zh' : 'en'));
  const name = useSession(({ project }) => project?.name);
  const waiting = useSession(({ runs }) => runs?.filter(needsPerson).length ?? 0);
  const isTeam = useLocation()[0] === '/team';
  return (
    <header className="sticky top-0 z-30 border-b bg-card">
      <Button onClick={onSkip} className="absolute top-2 left-2 not-focus:-translate-y-20">
        {t.shell.skip}
      </Button>
      <div className="mx-auto flex h-13 max-w-6xl items-center gap-1 px-4">
        <Link href="/" className="mr-2 flex min-w-6 items-center gap-2 sm:mr-5">
          <img src="/icon.svg" alt="" className="size-6" />
          <span className="text-base font-semibold max-sm:sr-only">Swarm</span>
          <span className="truncate text-muted-foreground max-sm:hidden">{name}</span>
        </Link>
        <nav aria-label={t.shell.pages} className="mr-auto flex gap-1">
          <Link href="/" aria-current={isTeam ? undefined : 'page'} className={NAV_LINK}>
            {t.runs.title}
            {waiting > 0 && (
              <Badge className="bg-attention px-1.5 py-0 text-primary-foreground">
                <span className="sr-only">{t.runs.needYou}: </span>
                {waiting}
              </Badge>
            )}
          </Link>
          <Link href="/team" aria-current={isTeam ? 'page' : undefined} className={NAV_LINK}>
            {t.team.title}
          </Link>
        </nav>
        <Button
          variant="ghost"
          lang={LANGUAGES[other].locale}
          onClick={() => usePreferences.setState({ language: other })}
        >
          <Languages aria-hidden className="max-sm:hidden" />
          {LANGUAGES[other].languageName}
        </Button>
        <Button variant="ghost" size="icon" aria-label={t.shell.theme} title={t.shell.theme} onClick={switchTheme}>
          <SunMoon />
        </Button>
      </div>
      {children}
    </header>
  );
}
