import { UserError } from '../../engine/index.ts';
import { listDeckLinkCards, NO_CARD } from '../../native/decklink.ts';
import type { Finding } from '../commands/doctor.ts';

const name = 'DeckLink card, for SDI and HDMI video';

export async function check(): Promise<Finding> {
  try {
    const cards = listDeckLinkCards();
    const lines = cards.map(
      (card, index) =>
        `Device ${index}: ${card.name} (${card.generation ? `interface ${card.generation}` : 'no input'})`,
    );
    return { name, found: cards.some((card) => card.generation), lines: cards.length > 0 ? lines : [NO_CARD] };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { name, found: false, lines: [error.message] };
  }
}
