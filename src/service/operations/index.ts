// The table of operations. The socket, the command line and the MCP server are views of it.

import type { z } from 'zod';
import type { Advice } from '../rpc/protocol.ts';
import { eventOperations } from './events.ts';
import { inputOperations } from './input.ts';
import { jobOperations } from './jobs.ts';
import { paneOperations } from './panes.ts';
import { readingOperations } from './reading.ts';
import { recordOperations } from './record.ts';
import { runOperations } from './run-command.ts';
import { serverOperations } from './server.ts';
import { statusOperations } from './status.ts';
import { suspendOperations } from './suspend.ts';
import { turnOperations } from './turns.ts';
import { waitOperations } from './wait.ts';
import { windowOperations } from './windows.ts';

export const OPERATIONS = {
  ...statusOperations,
  ...paneOperations,
  ...inputOperations,
  ...turnOperations,
  ...runOperations,
  ...readingOperations,
  ...waitOperations,
  ...eventOperations,
  ...windowOperations,
  ...serverOperations,
  ...suspendOperations,
  ...jobOperations,
  ...recordOperations,
};

type Table = typeof OPERATIONS;

export type Method = keyof Table;
export type Params<Name extends Method> = z.input<Table[Name]['schema']>;
export type Result<Name extends Method> = Awaited<ReturnType<Table[Name]['run']>> & Advice;

/** What an operation may send before its result. */
export type Notice =
  | { method: 'output'; text: string }
  | { method: 'waiting'; paneId: string; prompt?: string; hints: string[] }
  | { method: 'event'; event: object };
