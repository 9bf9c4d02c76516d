import { useEffect, useEffectEvent, useState } from 'react';
import { messageOf } from '../../engine/errors.ts';

/** What the engine answers, asked again whenever `key` changes. Both fields are undefined while it works. */
export function useAnswer<Answer>(key: string, ask: () => Promise<Answer>): { answer?: Answer; error?: string } {
  const [state, setState] = useState<{ key: string; answer?: Answer; error?: string }>();
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    let isWanted = true;
    askNow().then(
      (answer) => isWanted && setState({ key, answer }),
      (error) => isWanted && setState({ key, error: messageOf(error) }),
    );
    return () => {
      isWanted = false;
    };
  }, [key]);
  return state?.key === key ? state : {};
}
