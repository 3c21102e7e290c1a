import xtermCss from '@xterm/xterm/css/xterm.css' with { type: 'text' };
import ownCss from '../styles/terminal.css' with { type: 'text' };

/** One sheet for the page's terminals and for those in shadow roots. */
export const TERMINAL_STYLES = new CSSStyleSheet();
TERMINAL_STYLES.replaceSync(xtermCss + ownCss);
document.adoptedStyleSheets = [TERMINAL_STYLES];
