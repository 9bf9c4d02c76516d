import { useUpdateNodeInternals } from '@xyflow/react';
import { useEffect, useRef } from 'react';
import type { Card } from './cards.ts';

/** React Flow measures a card's ports when its size changes, and has to be told when only the ports do. */
export function usePortMeasuring({ id, ports }: Card): void {
  const measure = useUpdateNodeInternals();
  const portList = JSON.stringify([ports.in, ports.out].map((side) => side.map(({ endpoint }) => endpoint)));
  const measured = useRef(portList);
  useEffect(() => {
    if (measured.current !== portList) measure(id);
    measured.current = portList;
  }, [id, portList, measure]);
}
