import type { ComponentChildren } from 'preact';
import { useLinkTo } from '../stores/router';

interface Props {
  readonly label: string;
  readonly sections: readonly { readonly path: string; readonly title: ComponentChildren }[];
  readonly current: string;
}

/** A second row of tabs. */
export function SectionTabs({ label, sections, current }: Props) {
  const linkTo = useLinkTo();
  return (
    <nav class="tabs sections" aria-label={label}>
      {sections.map(({ path, title }) => (
        <a key={path} href={linkTo(path)} aria-current={path === current ? 'page' : undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
}
