export type { AttachOptions as ControlClientOptions } from './attach.ts';
export { ControlClient, type ControlClientEvents } from './client.ts';
export { type ErrorCode, PanewireError } from './errors.ts';
export { type Layout, type LayoutPane, type LayoutSplit, parseLayout } from './layout.ts';
export type { Block, ControlMessage, Notification, Output, Unknown } from './messages.ts';
export { ControlParser } from './parser.ts';
export { escapeFormat, quoteArgument } from './quote.ts';
export type { Transport } from './wire.ts';
