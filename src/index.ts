export { type ConnectOptions, connect } from './api/connect.ts';
export type { InputOptions } from './api/context.ts';
export type { TmuxEvent, TmuxEvents } from './api/handles/events.ts';
export { Job, type JobJson } from './api/handles/job.ts';
export { Jobs, type PruneOptions, type StoredJobsOptions, storedJobs } from './api/handles/jobs.ts';
export type { WatchOptions } from './api/handles/listeners.ts';
export type { ExecOptions, JobOptions, SpawnOptions } from './api/handles/options.ts';
export { type KeyOptions, Pane, type PaneEvents, type PaneJson } from './api/handles/pane.ts';
export { Session, type SessionJson } from './api/handles/session.ts';
export type { SubscribeOptions, SubscriptionEvent } from './api/handles/subscribe.ts';
export { type Suspension, Suspensions, storedSuspensions } from './api/handles/suspensions.ts';
export { type EventsOptions, Tmux } from './api/handles/tmux.ts';
export { type MoveOptions, Window, type WindowJson } from './api/handles/window.ts';
export { stateDirectory } from './api/host/state-directory.ts';
export type { ClickOptions, MouseTarget, WheelOptions } from './api/input/mouse.ts';
export type { SubmitOptions, SubmitResult } from './api/input/submitter.ts';
export type { FollowOptions } from './api/jobs/follow.ts';
export type { LogOptions } from './api/jobs/log-text.ts';
export type { JobState } from './api/jobs/record.ts';
export type { SessionOptions } from './api/launch/new-session.ts';
export type { Program } from './api/launch/program.ts';
export type { Direction, RespawnOptions, ScrollAmount, SplitOptions } from './api/layout/pane-control.ts';
export type { HistoryOptions } from './api/reading/history.ts';
export type { PaneReader } from './api/reading/reader.ts';
export { Recording, type RecordOptions } from './api/recording/recording.ts';
export type { RecordedInput, RecordedScreen, RecordingReport } from './api/recording/report.ts';
export type { RunOptions, RunResult } from './api/run/types.ts';
export type { Turn } from './api/turns/conversation.ts';
export type { WaitForAnyOptions } from './api/waits/any.ts';
export type { StableOptions } from './api/waits/screen.ts';
export type { WaitOptions } from './api/waits/wait.ts';
export { type ErrorCode, type ErrorReason, PanewireError } from './common/errors.ts';
export type { Transport } from './control/connection/wire.ts';
export type { Layout, LayoutPane, LayoutSplit } from './control/protocol/layout.ts';
export type {
  ForegroundJob,
  JobProcess,
  LineMode,
  ProbeTarget,
  ProcessProbe,
  TerminalUse,
} from './model/activity/probe.ts';
export { assertRules } from './model/activity/rules/assert.ts';
export type { ActivityRule, ActivitySign } from './model/activity/rules/types.ts';
export type {
  Activity,
  ActivityState,
  Choice,
  Evidence,
  PromptKind,
  WaitingIn,
} from './model/activity/types.ts';
export type { Cell, Color, Screen } from './model/screen/types.ts';
