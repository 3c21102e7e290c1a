// Make-believe tools for the dashboard's demo. They only print, wait and ask.

import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PRELUDE = String.raw`
e=$(printf '\033')
off="$e[0m" bold="$e[1m" grey="$e[90m" red="$e[31m" green="$e[32m" yellow="$e[33m" blue="$e[34m" pink="$e[35m" cyan="$e[36m"
`;

const SCRIPTS = {
  serve: String.raw`
node -e 'const server = net.createServer().listen(0, "127.0.0.1", () => console.log(" shop ready on localhost:" + server.address().port))' &
request() {
  printf '%s %s%-5s%s%-24s %s%s%s %3d ms\n' "$grey$(date +%T)" "$blue" "$1" "$off" "$2" "$4" "$3" "$grey" $((n * 37 % 83 + 4))
  printf %s "$off"; n=$((n + 1)); sleep 0.6
}
n=1
while :; do
  request GET /products 200 "$green"
  request GET /products/$((n * 131 % 900)) 200 "$green"
  request POST /cart 201 "$green"
  request GET /assets/app.css 304 "$cyan"
  request GET /search?q=kettle 200 "$green"
  request GET /coupons/SPRING 404 "$yellow"
  request POST /checkout 200 "$green"
done`,

  check: String.raw`
n=0
for suite in cart checkout coupons inventory payments search shipping; do
  n=$((n + 1)); sleep 1.5
  printf ' %s✓%s %-24s %s%2d tests %4d ms%s\n' "$green" "$off" "test/$suite.test.ts" "$grey" $((n * 7 % 19 + 5)) $((n * 211 % 700 + 90)) "$off"
done
printf ' %s\n' "$red✗ test/refunds.test.ts$off" "$grey  expected 19.99, got 20.00$off"
printf '\n %s\n' "$bold$red""1 of 8 suites failed$off"
exit 1`,

  agent: String.raw`
rule=$grey────────────────────────────────────────────────────────────$off
box() { printf '\n%s\n❯ \n%s\n%s\033[2A\r\033[2C' "$rule" "$rule" "$grey  ? for shortcuts$off"; }
say() { printf '\033[H\033[2J❯ %s\n\n' "$task"; sleep 2; printf '● %s\n' "$1"; }
menu() {
  n=0
  for choice in 'Yes' 'Yes, always' 'No'; do
    n=$((n + 1)); [ $n = $picked ] && pointer=$cyan❯ || pointer=' '
    printf ' %s %d. %s\n' "$pointer" $n "$choice$off"
  done
  printf '\n%s\n' "$grey enter to confirm · esc to cancel$off"
}
task=$1
if [ -n "$3" ]; then
  say 'The build folder is stale, so I will make it afresh.'
  printf '\n%s\n Bash command\n\n   %s\n   Rebuild from scratch\n\n Do you want to proceed?\n' "$rule" "$3"
  stty -icanon -echo; printf '\033[?25l'; picked=1
  while menu; key=$(dd bs=3 count=1 2>/dev/null); [ -n "$key" ]; do
    case $key in *A) picked=$((picked - (picked > 1))) ;; *B) picked=$((picked + (picked < 3))) ;; esac
    printf '\033[5A'
  done
  stty icanon echo; printf '\033[?25h'
fi
say "$2"
while box; read -r task; do say 'This is only a demo, but a real agent would be on it now.'; done`,

  changes: String.raw`
line() { printf '%s\n' "$red* $yellow$1$off $2"; }
line 9f2c1ab "$cyan(main)$off Keep the cart when a payment fails"
line 41d7e03 "Search by synonyms"
line c08be55 "Round shipping costs once, at the end"
line 7a3390f "Expire coupons in the buyer's time zone"
line e5b1d42 "Reserve stock during checkout"`,

  migrate: String.raw`
for step in 041_add_regions 042_index_orders 043_backfill_totals; do
  sleep 2; printf '%s\n' "$green""applied$off  $step"
done
printf '%s\n\n' "$yellow""pending$off  044_drop_legacy_orders $red(destructive)$off"
printf '%s' "$bold""Drop the table legacy_orders (1.2M rows)?$off [y/N] "
read -r answer
case $answer in y*) sleep 3; echo "$green""applied$off  044_drop_legacy_orders" ;; *) echo skipped ;; esac`,

  train: String.raw`
epoch=0
while :; do
  epoch=$((epoch + 1)) bar='' rest='━━━━━━━━━━━━━━━━━━━━'
  while [ -n "$rest" ]; do
    bar="$bar━" rest=$(printf %s "$rest" | sed 's/━//')
    printf '\repoch %-3d %s  loss 0.%03d' $epoch "$pink$bar$grey$rest$off" $((900 / (epoch + 1) + 40))
    sleep 0.15
  done
  printf '  %s\n' "$green""saved$off"
done`,
};

/** Writes the tools under `home`, and gives the folder to put on the PATH. */
export function demoCommands(home: string): string {
  const bin = join(home, 'bin');
  const shells = join(home, 'shells');
  for (const folder of [bin, shells]) mkdirSync(folder);
  for (const [name, script] of Object.entries(SCRIPTS)) {
    // tmux names a script after its interpreter, so each gets one with its own name.
    symlinkSync('/bin/sh', join(shells, name));
    writeFileSync(join(bin, name), `#!${join(shells, name)}${PRELUDE}${script}\n`, { mode: 0o755 });
  }
  return bin;
}
