import { describe } from 'vitest';
import { SITUATIONS, testTable } from './situations/table.ts';
import { settings } from './support/settings.ts';

/** Between them, these need an input box, a status line and a dialog to be found by their structure. */
const SAMPLE = ['thinking', 'reply that quotes the interface', 'permission given', 'picker'];
const situations = SITUATIONS.filter(({ name }) => settings.rules || SAMPLE.includes(name));

describe.skipIf(settings.rules === 'on')('rules off', () => testTable('off', situations));
