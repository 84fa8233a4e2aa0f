import './lib/no-eval.js';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.js';
import { signIn } from './stores/session.js';
import './styles.css';

void signIn();
// A link that differs only after the # does not reload the page.
addEventListener('hashchange', () => void signIn());
const root = document.getElementById('app');
if (root) createRoot(root).render(<App />);
