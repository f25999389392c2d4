import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Observable } from '../stores/observable';
import { Icon, type IconName } from './icon';

export interface MenuItem {
  readonly label: string;
  readonly icon: IconName;
  readonly run: () => void;
}

const GAP = 4;

/** One for the page, so that a row carries no hidden menu of its own. */
const menu = new Observable<{ anchor: HTMLElement; items: readonly MenuItem[] } | undefined>(undefined);

function close(): void {
  menu.value?.anchor.focus({ preventScroll: true });
  menu.set(undefined);
}

interface MenuButtonProps {
  readonly label: string;
  readonly items: readonly MenuItem[];
  /** The button's content. By default, three dots. */
  readonly children?: ComponentChildren;
}

export function MenuButton({ label, items, children }: MenuButtonProps) {
  return (
    <button
      type="button"
      class={children ? 'button' : 'icon-button'}
      aria-label={label}
      aria-haspopup="menu"
      onClick={({ currentTarget }) => menu.set({ anchor: currentTarget, items })}
    >
      {children}
      <Icon name={children ? 'down' : 'more'} />
    </button>
  );
}

function onKeyDown(event: KeyboardEvent): void {
  const buttons = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
  const at = buttons.findIndex((button) => button === document.activeElement);
  const next = new Map([
    ['ArrowDown', (at + 1) % buttons.length],
    ['ArrowUp', at - 1],
    ['Home', 0],
    ['End', -1],
  ]).get(event.key);
  if (next !== undefined) buttons.at(next)?.focus();
  else if (event.key === 'Escape' || event.key === 'Tab') close();
  else return;
  event.preventDefault();
}

export function MenuHost() {
  const open = menu.use();
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const list = element.current;
    if (!open || !list) return;
    const { top, bottom, right } = open.anchor.getBoundingClientRect();
    const fitsBelow = bottom + GAP + list.offsetHeight < innerHeight;
    list.style.top = `${fitsBelow ? bottom + GAP : Math.max(top - GAP - list.offsetHeight, GAP)}px`;
    list.style.left = `${Math.max(right - list.offsetWidth, GAP)}px`;
    list.querySelector('button')?.focus();
  }, [open]);
  if (!open) return null;
  return (
    <div class="menu-backdrop" onClick={close} onWheel={close}>
      <div class="menu" role="menu" ref={element} onKeyDown={onKeyDown}>
        {open.items.map(({ label, icon, run }) => (
          <button key={label} type="button" role="menuitem" onClick={() => setTimeout(run)}>
            <Icon name={icon} />
            {label}
          </button>
        ))}
      </div>
    </div>
  );
}
