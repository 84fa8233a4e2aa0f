import { headline } from '../text.js';

/** A person who is listed in humans.json. */
export interface Person {
  id: string;
  name: string | null;
  role: string | null;
  avatar: string | null;
  status: string | null;
  current_focus: string | null;
  preferred_contact: string | null;
}

/** `张三 (tech_lead): online, reviewing, async` */
export function describePerson({ name, role, status, current_focus, preferred_contact }: Person): string {
  const who = [name, role && `(${role})`].filter(Boolean).join(' ');
  const state = [status, current_focus, preferred_contact].filter(Boolean).join(', ');
  return headline([who, state].filter(Boolean).join(': '), 200);
}
