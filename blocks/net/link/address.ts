import { UserError } from '../../../engine/index.ts';

const USUAL_PORT = '4222';

export interface ServerAddress {
  readonly hostname: string;
  /** `host:port`, which is safe to show. */
  readonly server: string;
  readonly demandsTls: boolean;
  readonly user?: string;
  readonly password?: string;
}

/** Reads `host`, `host:port`, `nats://...` or `tls://...`. Its error never repeats the text, which may hold a password. */
export function parseAddress(text: string, origin: string): ServerAddress {
  const trimmed = text.trim();
  try {
    const url = new URL(trimmed.includes('://') ? trimmed : `nats://${trimmed}`);
    const isPlain = url.pathname.length <= 1 && url.search === '' && url.hash === '';
    if (['nats:', 'tls:'].includes(url.protocol) && isPlain && /^([\w.-]+|\[.+\])$/.test(url.hostname)) {
      const host = url.hostname.toLowerCase();
      return {
        hostname: host.replace(/^\[|\]$/g, ''),
        server: `${host}:${url.port || USUAL_PORT}`,
        demandsTls: url.protocol === 'tls:',
        user: decodeURIComponent(url.username) || undefined,
        password: decodeURIComponent(url.password) || undefined,
      };
    }
  } catch {
    // Refused below, as any other address that will not do.
  }
  throw new UserError(
    `${origin} is not the address of a NATS server. Write one such as 192.168.1.20:4222, or tls://name:4222.`,
  );
}
