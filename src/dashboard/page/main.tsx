import './styles/base.css';
import './styles/frame.css';
import './styles/overview.css';
import './styles/pane.css';
import './styles/enlarged.css';
import { render } from 'preact';
import { startAlerts } from './alerts.ts';
import { App } from './app.tsx';
import { connect } from './client.ts';

connect();
startAlerts();
render(<App />, document.getElementById('app') as HTMLElement);
