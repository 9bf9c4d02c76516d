import { type RefObject, useEffect, useRef, useState } from 'react';

export const NO_WEBGL = 'This view needs WebGL, which is not available here. Recording is not affected.';

/** Something that draws on a WebGL canvas for as long as the component lives. `create` must not change. */
export function useWebGl<Drawer extends { dispose(): void }>(
  create: (canvas: HTMLCanvasElement) => Drawer,
): { canvas: RefObject<HTMLCanvasElement | null>; drawer: Drawer | undefined; failed: boolean } {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [state, setState] = useState<{ drawer: Drawer | undefined; failed: boolean }>({
    drawer: undefined,
    failed: false,
  });
  useEffect(() => {
    try {
      const drawer = canvas.current ? create(canvas.current) : undefined;
      setState({ drawer, failed: false });
      return () => drawer?.dispose();
    } catch {
      setState({ drawer: undefined, failed: true });
    }
  }, [create]);
  return { canvas, ...state };
}
