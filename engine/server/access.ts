import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

export type Role = 'editor' | 'watcher';

const EVERY_INTERFACE = ['0.0.0.0', '::'];

export function queryOf(request: IncomingMessage): URLSearchParams {
  return new URLSearchParams(request.url?.split('?')[1]);
}

/** Decides who may talk to the engine, which can read and write the user's files. */
export class Access {
  private readonly tokens: Record<Role, string> = {
    editor: randomBytes(24).toString('hex'),
    watcher: randomBytes(24).toString('hex'),
  };
  private readonly host: string;

  constructor(host: string) {
    this.host = host;
  }

  urlFor(role: Role, port: number): string {
    let { host } = this;
    if (EVERY_INTERFACE.includes(host)) {
      const outward = Object.values(networkInterfaces())
        .flat()
        .find((one) => one?.family === 'IPv4' && !one.internal);
      host = (role === 'watcher' && outward?.address) || '127.0.0.1';
    }
    return `http://${isIP(host) === 6 ? `[${host}]` : host}:${port}/?token=${this.tokens[role]}`;
  }

  /** Refuses another site's page, and a foreign name that has been made to resolve to this machine. */
  isFromOurPage({ headers }: IncomingMessage): boolean {
    const name =
      /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/
        .exec(headers.host?.toLowerCase() ?? '')
        ?.slice(1)
        .join('') ?? '';
    const names = ['localhost', '127.0.0.1', '::1', this.host.toLowerCase()];
    const machine = hostname().toLowerCase();
    const known =
      names.includes(name) ||
      (EVERY_INTERFACE.includes(this.host) && (isIP(name) > 0 || [machine, `${machine}.local`].includes(name)));
    return known && (headers.origin === undefined || headers.origin === `http://${headers.host}`);
  }

  roleOf(request: IncomingMessage): Role | undefined {
    const given = Buffer.from(queryOf(request).get('token') ?? '');
    return (['editor', 'watcher'] as const).find((role) => {
      const token = Buffer.from(this.tokens[role]);
      return token.length === given.length && timingSafeEqual(token, given);
    });
  }
}
