// Terminal output as runs of styled text. No part of the input becomes anything but text or a checked colour.

export interface Style {
  readonly color?: string;
  readonly backgroundColor?: string;
  readonly fontWeight?: string;
  readonly fontStyle?: string;
  readonly opacity?: string;
  readonly textDecoration?: string;
}

export interface StyledText {
  readonly text: string;
  readonly style: Style;
}

/** Control sequences, operating system commands, other escapes, and control characters but the tab. */
const CONTROL =
  // eslint-disable-next-line no-control-regex -- they are what it is for
  /\x1b\[([0-?]*)[ -/]*([@-~]|$)|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)?|\x1b[ -/]*[0-~]?|[\0-\x08\x0a-\x1f\x7f]/g;

const ATTRIBUTES = new Map<number, Style>([
  [1, { fontWeight: '700' }],
  [2, { opacity: '0.65' }],
  [3, { fontStyle: 'italic' }],
  [4, { textDecoration: 'underline' }],
  [22, { fontWeight: undefined, opacity: undefined }],
  [23, { fontStyle: undefined }],
  [24, { textDecoration: undefined }],
  [39, { color: undefined }],
  [49, { backgroundColor: undefined }],
]);

const rgb = (levels: number[]) => `rgb(${levels.join(' ')})`;

function paletteColour(index: number): string {
  if (index < 16) return `var(--ansi-${index})`;
  if (index >= 232) return rgb(Array<number>(3).fill(8 + (index - 232) * 10));
  const steps = [36, 6, 1].map((place) => Math.floor((index - 16) / place) % 6);
  return rgb(steps.map((step) => (step === 0 ? 0 : 55 + step * 40)));
}

/** The change of style for an SGR code. Removes the code's own arguments from `rest`. */
function effectOf(code: number, rest: number[]): Style | undefined {
  const [tens, units] = [Math.floor(code / 10), code % 10];
  if (![3, 4, 9, 10].includes(tens) || units === 9) return ATTRIBUTES.get(code);
  const extended = () => (rest.shift() === 5 ? paletteColour(rest.shift() ?? 0) : rgb(rest.splice(0, 3)));
  const colour = units === 8 ? extended() : paletteColour(units + (tens >= 9 ? 8 : 0));
  return tens % 3 === 0 ? { color: colour } : { backgroundColor: colour };
}

function restyle(style: Style, parameters: string): Style {
  const codes = parameters.split(/;|:+/).map(Number);
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    style = code === 0 ? {} : { ...style, ...effectOf(code, codes) };
  }
  return style;
}

/** Also gives the style that the next line begins with. */
export function parseLine(line: string, style: Style): { runs: StyledText[]; style: Style } {
  let runs: StyledText[] = [];
  let position = 0;
  let overwrites = false;
  const addText = (end: number) => {
    if (end === position) return;
    // Text after a carriage return replaces the line, which is how progress bars redraw.
    if (overwrites) [runs, overwrites] = [[], false];
    runs.push({ text: line.slice(position, end), style });
  };
  for (const { 0: control, 1: parameters = '', 2: final, index } of line.matchAll(CONTROL)) {
    addText(index);
    position = index + control.length;
    if (final === 'm') style = restyle(style, parameters);
    else if (control === '\r') overwrites = true;
  }
  addText(line.length);
  return { runs, style };
}
