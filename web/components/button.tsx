import type { ComponentChildren } from 'preact';
import { Icon, type IconName } from './icon';

interface ButtonProps {
  readonly icon?: IconName;
  readonly onClick: () => void;
  readonly children: ComponentChildren;
}

export function Button({ icon, onClick, children }: ButtonProps) {
  return (
    <button type="button" class="button" onClick={onClick}>
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function IconButton({ icon, label, onClick }: { icon: IconName; label: string; onClick: () => void }) {
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
