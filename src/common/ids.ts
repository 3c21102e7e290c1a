/** Orders tmux's ids of one kind, such as `%9` and `%10`, oldest first: a server numbers each kind in turn. */
export function compareIds(a: string, b: string): number {
  return Number(a.slice(1)) - Number(b.slice(1));
}
