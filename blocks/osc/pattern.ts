import { LIMITS } from '../../engine/index.ts';

/** Given a place in the address, adds each place where this piece of the pattern could end. */
type Piece = (address: string, at: number, ends: Set<number>) => void;

function oneCharacter(accepts: (character: string) => boolean): Piece {
  return (address, at, ends) => {
    if (at < address.length && address[at] !== '/' && accepts(address[at])) ends.add(at + 1);
  };
}

function oneOf(choices: readonly string[]): Piece {
  return (address, at, ends) => {
    for (const choice of choices) if (address.startsWith(choice, at)) ends.add(at + choice.length);
  };
}

const anyRun: Piece = (address, at, ends) => {
  for (let end = at; !ends.has(end); end++) {
    ends.add(end);
    if (end === address.length || address[end] === '/') return;
  }
};

const anyDepth: Piece = (address, at, ends) => {
  if (address[at] !== '/' || ends.has(at + 1)) return;
  for (let slash = at; slash >= 0; slash = address.indexOf('/', slash + 1)) ends.add(slash + 1);
};

function characterSet(list: string): Piece {
  const negated = list.startsWith('!');
  const ranges = [...list.slice(negated ? 1 : 0).matchAll(/(.)(?:-(.))?/gs)];
  return oneCharacter((letter) => ranges.some(([, from, to = from]) => letter >= from && letter <= to) !== negated);
}

function pieceOf(token: string): Piece {
  if (token === '*') return anyRun;
  if (token === '//') return anyDepth;
  if (token === '?') return oneCharacter(() => true);
  if (token.length === 1) return oneOf([token]);
  return token.startsWith('[') ? characterSet(token.slice(1, -1)) : oneOf(token.slice(1, -1).split(','));
}

/** OSC's `?`, `*`, `[a-z]`, `[!a]`, `{one,two}` and `//`. It follows all ways at once, so it never backtracks. */
export function matchesPattern(pattern: string, address: string): boolean {
  if (pattern === address) return true;
  if (!/[*?[{]|\/\//.test(pattern) || Math.max(pattern.length, address.length) > LIMITS.patternCharacters) return false;
  let places = new Set([0]);
  for (const [token] of pattern.matchAll(/\[[^\]]*\]|\{[^}]*\}|\/\/|./gs)) {
    const piece = pieceOf(token);
    const ends = new Set<number>();
    for (const at of places) piece(address, at, ends);
    if (ends.size === 0) return false;
    places = ends;
  }
  return places.has(address.length);
}
