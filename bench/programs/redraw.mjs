// Redraws a whole screen of 80x24, 20 times a second, as a monitor such as htop does. Each row has eight fields,
// each in its own colour, and every field changes in every frame.

const ROWS = 24;
const FIELDS = 8;
const FRAME_MS = 50;

function frame(number) {
  let text = '';
  for (let row = 0; row < ROWS; row++) {
    text += `\x1b[${row + 1};1H`;
    for (let field = 0; field < FIELDS; field++) {
      const value = (number * 7919 + row * 104_729 + field * 1_299_709) % 1_000_000;
      text += `\x1b[38;5;${1 + (value % 230)}m${`${value} kB`.padStart(10)}`;
    }
  }
  return Buffer.from(`${text}\x1b[0m`);
}

const frames = Array.from({ length: 40 }, (_, number) => frame(number));
let drawn = 0;
setInterval(() => process.stdout.write(frames[drawn++ % frames.length]), FRAME_MS);
