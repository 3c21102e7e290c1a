import './styles/base.css';
import './styles/frame.css';
import './styles/overview.css';
import './styles/pane.css';
import './styles/question.css';
import './styles/list.css';
import './styles/search.css';
import './styles/enlarged.css';
import './styles/forms.css';
import { render } from 'preact';
import { startAlerts } from './alerts.ts';
import { App } from './app.tsx';
import { connect } from './client.ts';

connect();
startAlerts();
render(<App />, document.getElementById('app') as HTMLElement);
