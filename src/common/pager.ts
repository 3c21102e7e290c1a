/** The variables that name a pager. A tool's own variable outranks both `PAGER` and the tool's configuration. */
export const NO_PAGER = {
  PAGER: 'cat',
  GIT_PAGER: 'cat',
  GH_PAGER: 'cat',
  MANPAGER: 'cat',
  SYSTEMD_PAGER: 'cat',
  AWS_PAGER: 'cat',
  PSQL_PAGER: 'cat',
  BAT_PAGER: 'cat',
};

/** These variables, and others that turn every pager off, unless these name a pager themselves. */
export function withoutPager<Value>(env: Readonly<Record<string, Value>>): Record<string, Value | string> {
  const wantsPager = Object.keys(NO_PAGER).some((name) => env[name] !== undefined);
  return wantsPager ? env : { ...env, ...NO_PAGER };
}
