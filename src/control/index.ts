export { type ErrorCode, PanewireError } from '../common/errors.ts';
export { ControlClient, type ControlClientEvents } from './client.ts';
export type { Transport } from './connection/wire.ts';
export type { AttachOptions as ControlClientOptions } from './link/attach.ts';
export { type Layout, type LayoutPane, type LayoutSplit, parseLayout } from './protocol/layout.ts';
export type { Block, ControlMessage, Notification, Output, Unknown } from './protocol/messages.ts';
export { ControlParser } from './protocol/parser.ts';
export { escapeFormat, quoteArgument } from './protocol/quote.ts';
