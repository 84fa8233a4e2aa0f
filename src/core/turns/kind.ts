/** `answer` is the reply to a teammate's `ask_agent`. */
export type TurnKind = 'work' | 'verify' | 'roles' | 'draft' | 'chair' | 'review' | 'answer';
