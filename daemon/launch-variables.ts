// The variables by which one of the daemon's processes tells the next what it is for.
import { takeVariable } from '../lib/os/environment';

export const BACKGROUND_VARIABLE = 'SUPERVISORD_TS_BACKGROUND';
export const HANDOVER_VARIABLE = 'SUPERVISORD_TS_HANDOVER';

/** Whether this is the second process of a start in the background. Call it only once. */
export function takeBackgroundMark(): boolean {
  return takeVariable(BACKGROUND_VARIABLE) !== undefined;
}

/** In an upgrade, the descriptor of the hand-over. Call it only once. */
export function takeHandoverMark(): number | undefined {
  const mark = takeVariable(HANDOVER_VARIABLE);
  return mark === undefined ? undefined : Number(mark);
}
