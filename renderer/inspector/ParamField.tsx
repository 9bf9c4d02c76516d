import { Pin } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { paramPortType } from '../../engine/block/params.ts';
import { layoutOf, togglePinned } from '../document/edits/layout.ts';
import { commit, useDocument } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { ParamControl, type ParamProps } from './ParamControl.tsx';
import { ExposeTool, Tool, WireChips, WireTool } from './RowTools.tsx';

/** A parameter with its name, help and tools. `label` names it away from its own block. */
export function ParamField({
  block,
  spec,
  label = spec.title,
  bare,
}: ParamProps & { label?: string; bare?: boolean }): ReactNode {
  const id = useId();
  const endpoint = `${block.id}.${spec.id}`;
  const isWired = useDocument(({ patch }) => patch.wires.some(({ to }) => to === endpoint));
  const isPinned = useDocument(({ patch }) => layoutOf(patch).controls.includes(endpoint));
  // A viewer's settings are read by the page, which wires do not reach.
  const takesWire = paramPortType(spec) && !currentCatalogue().get(block.type)?.pageOnly;
  const control = isWired && spec.kind !== 'trigger' ? null : <ParamControl block={block} spec={spec} id={id} />;
  return (
    <div className="field">
      <div className="row">
        {spec.kind === 'bool' && control}
        <label className="clipped" htmlFor={id} title={label}>
          {label}
        </label>
        {!bare && (
          <span className="field-tools">
            <ExposeTool block={block} title={spec.title} exposure={`param:${spec.id}`} />
            {takesWire && <WireTool block={block} port={spec} side="in" />}
            <Tool
              icon={Pin}
              label={`Offer ${spec.title} in the monitor`}
              pressed={isPinned}
              onClick={() => commit((patch) => togglePinned(patch, 'controls', endpoint))}
            />
          </span>
        )}
      </div>
      {spec.kind !== 'bool' && control}
      {bare ? (
        isWired && <p className="field-help">Driven by a wire.</p>
      ) : (
        <WireChips block={block} port={spec} side="in" />
      )}
      {!bare && spec.help && <p className="field-help">{spec.help}</p>}
    </div>
  );
}
