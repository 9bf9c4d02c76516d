import { matchesPattern } from './pattern.ts';

/** Addresses that are remembered and offered. Later ones are still matched. */
const ADDRESSES_KEPT = 2000;
const LONGEST_KEPT = 256;

/** The addresses that have arrived, and whether each is the one wanted. */
export class AddressBook {
  private readonly known = new Map<string, boolean>();
  private wanted = '';
  private hasNews = false;

  want(address: string): void {
    const typed = address.trim();
    this.wanted = typed === '' || typed.startsWith('/') ? typed : `/${typed}`;
    for (const known of this.known.keys()) this.known.set(known, this.matches(known));
  }

  /** Notes an arrival, and says whether it is wanted. */
  admits(address: string): boolean {
    const known = this.known.get(address);
    if (known !== undefined) return known;
    const matches = this.matches(address);
    if (this.known.size < ADDRESSES_KEPT && address.length <= LONGEST_KEPT) {
      this.known.set(address, matches);
      this.hasNews = true;
    }
    return matches;
  }

  /** All addresses in order, if any is new since the last call. */
  news(): string[] | undefined {
    if (!this.hasNews) return undefined;
    this.hasNews = false;
    return [...this.known.keys()].sort();
  }

  /** OSC lets the sender write a pattern, and users expect to write one too. */
  private matches(address: string): boolean {
    return this.wanted === '' || matchesPattern(this.wanted, address) || matchesPattern(address, this.wanted);
  }
}
