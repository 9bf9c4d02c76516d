import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand, shortcutText, useMenus } from './registry.ts';

interface Props {
  readonly id: string;
  readonly icon?: LucideIcon;
  readonly showsLabel?: boolean;
  readonly className?: string;
}

export function CommandButton({
  id,
  icon: Icon,
  showsLabel = !Icon,
  className = showsLabel ? '' : 'quiet icon',
}: Props): ReactNode {
  const entry = useMenus()
    .flatMap(({ sections }) => sections.flat())
    .find(({ command }) => command === id);
  if (!entry) return null;
  const { label, shortcut, enabled, checked } = entry;
  return (
    <button
      type="button"
      className={className}
      title={shortcut ? `${label} (${shortcutText(shortcut)})` : label}
      aria-label={label}
      aria-pressed={checked}
      disabled={!enabled}
      onClick={() => runCommand(id)}
    >
      {Icon && <Icon size={16} aria-hidden />}
      {showsLabel && label}
    </button>
  );
}
