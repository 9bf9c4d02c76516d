import { checkParam, paramValue } from '../../engine/block/params.ts';
import type { PatchBlock } from '../../engine/patch/document.ts';
import { splitEndpoint } from '../../engine/patch/document.ts';
import { titleOf } from '../document/edits/blocks.ts';
import { useDocument } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';

export interface ViewerProps {
  readonly block: PatchBlock;
  /** The outputs wired to its main input. There is at least one. */
  readonly sources: readonly string[];
}

/** A viewer's parameter. A bad value, which the problems list reports, counts as the default. */
export function setting<Value>(block: PatchBlock, id: string): Value {
  const info = currentCatalogue().get(block.type);
  const spec = info?.params.find((one) => one.id === id);
  try {
    return (info && spec && checkParam(spec, paramValue(info, block.params, id))) as Value;
  } catch {
    return spec?.default as Value;
  }
}

/** The outputs that feed an input over sound wires. */
export function useSources(block: string, input: string): string[] {
  return useDocument(({ analysis }) => analysis.links).flatMap((link) =>
    link.toBlock === block && link.input.id === input ? [link.wire.from] : [],
  );
}

/** An output as the user knows it: the block's title, and the port's if the block has several. */
export function sourceName(endpoint: string): string {
  const { block: id, port } = splitEndpoint(endpoint);
  const block = useDocument.getState().blocks.get(id);
  if (!block) return endpoint;
  const outputs = currentCatalogue().get(block.type)?.outputs ?? [];
  const title = titleOf(block, currentCatalogue());
  return outputs.length > 1 ? `${title}: ${outputs.find((output) => output.id === port)?.title ?? port}` : title;
}
