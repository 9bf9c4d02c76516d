import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import { Inspector } from '../inspector/Inspector.tsx';
import { Library } from '../library/Library.tsx';
import { ProblemCount, ProblemList } from '../problems/ProblemList.tsx';
import { useView } from './view-store.ts';

export function Sidebar(): ReactNode {
  const tab = useView((view) => view.sidebar);
  return (
    <Tabs.Root
      className="sidebar"
      value={tab}
      onValueChange={(sidebar) => useView.setState({ sidebar: sidebar as typeof tab })}
    >
      <Tabs.List className="sidebar-tabs" aria-label="Sidebar">
        <Tabs.Trigger value="library">Library</Tabs.Trigger>
        <Tabs.Trigger value="inspector">Inspector</Tabs.Trigger>
        <Tabs.Trigger value="problems">
          Problems <ProblemCount />
        </Tabs.Trigger>
      </Tabs.List>
      <Tabs.Content value="library">
        <Library />
      </Tabs.Content>
      <Tabs.Content value="inspector">
        <Inspector />
      </Tabs.Content>
      <Tabs.Content value="problems">
        <ProblemList />
      </Tabs.Content>
    </Tabs.Root>
  );
}
