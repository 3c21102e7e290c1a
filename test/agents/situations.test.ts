import { describe } from 'vitest';
import { SITUATIONS, testTable } from './situations/table.ts';
import { settings } from './support/settings.ts';

describe.skipIf(settings.rules === 'off')('rules on', () => testTable('on', SITUATIONS));
