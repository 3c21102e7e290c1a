export { type ConnectOptions, connect } from './api/connect.ts';
export type { PaneEvents, TmuxEvent, TmuxEvents } from './api/events.ts';
export type { InputOptions } from './api/input/queue.ts';
export type { SubmitResult } from './api/input/submit.ts';
export type { FollowOptions } from './api/jobs/follow.ts';
export { Job, type JobJson } from './api/jobs/job.ts';
export { Jobs, type PruneOptions } from './api/jobs/jobs.ts';
export type { LogOptions } from './api/jobs/log-text.ts';
export type { JobState } from './api/jobs/record.ts';
export type { JobOptions } from './api/jobs/start.ts';
export type { SessionOptions } from './api/new-session.ts';
export { type KeyOptions, Pane, type PaneJson } from './api/pane.ts';
export type { Direction, RespawnOptions, ScrollAmount, SplitOptions } from './api/pane-control.ts';
export type { Program } from './api/program.ts';
export type { HistoryOptions } from './api/reading/history.ts';
export { Recording, type RecordOptions } from './api/recording/recording.ts';
export type { RecordedScreen, RecordingReport } from './api/recording/report.ts';
export type { ExecOptions } from './api/run/exec.ts';
export type { RunOptions, RunResult } from './api/run/types.ts';
export type { StableOptions } from './api/screen-waits.ts';
export { Session, type SessionJson } from './api/session.ts';
export type { SpawnOptions } from './api/spawn.ts';
export { stateDirectory } from './api/storage/state-directory.ts';
export type { SubscribeOptions, SubscriptionEvent } from './api/subscribe.ts';
export { type EventsOptions, Tmux } from './api/tmux.ts';
export type { WaitOptions } from './api/wait.ts';
export { type MoveOptions, Window, type WindowJson } from './api/window.ts';
export { type ErrorCode, PanewireError } from './control/errors.ts';
export type { Layout, LayoutPane, LayoutSplit } from './control/layout.ts';
export type { Transport } from './control/wire.ts';
export type {
  ForegroundJob,
  JobProcess,
  LineMode,
  ProbeTarget,
  ProcessProbe,
  TerminalUse,
} from './model/activity/probe/types.ts';
export { assertRules } from './model/activity/rules/assert.ts';
export type { ActivityRule, ActivitySign } from './model/activity/rules/types.ts';
export type { Activity, ActivityState, Evidence, PromptKind } from './model/activity/types.ts';
export type { Cell, Color, Screen } from './model/screen/types.ts';
