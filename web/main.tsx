import { render } from 'preact';
import { App } from './shell/app';
import { showLegacyMessage } from './components/toasts';
import './styles/index.css';

const root = document.getElementById('app');
if (root) render(<App />, root);
showLegacyMessage();
