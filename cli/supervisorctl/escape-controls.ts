/** Control characters but the tab, and those that turn the direction of text round. */
const CONTROLS = /[^\P{Cc}\t]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Keeps text on one line, and from driving the terminal. The escapes are JSON's, so a line of JSON stays valid. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (control) =>
    control === '\n' ? '\\n' : `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
