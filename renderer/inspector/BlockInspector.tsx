import type { ReactNode } from 'react';
import type { BlockInfo } from '../../engine/block/declaration.ts';
import { isActive } from '../../engine/block/params.ts';
import { type PatchBlock, SUBPATCH_TYPE } from '../../engine/patch/document.ts';
import { PORT_TYPE_NAMES } from '../../engine/values/types.ts';
import type { Side } from '../canvas/cards.ts';
import { CommandButton } from '../commands/CommandButton.tsx';
import { changeBlock, titleOf, withContents } from '../document/edits/blocks.ts';
import { visibleInputs, visibleOutputs } from '../document/edits/wires.ts';
import { commit, useDocument } from '../document/store.ts';
import { currentCatalogue, useReports } from '../engine/stores.ts';
import { useProblems } from '../problems/problems.ts';
import { DraftField } from './DraftField.tsx';
import { ParamField } from './ParamField.tsx';
import { ExposeTool, WireChips, WireTool } from './RowTools.tsx';

interface Props {
  readonly block: PatchBlock;
  readonly info: BlockInfo;
}

function Settings({ block, info }: Props): ReactNode {
  const specs = info.params.filter((spec) => isActive(spec, info, block.params));
  const fields = (advanced: boolean): ReactNode[] =>
    specs
      .filter((spec) => Boolean(spec.advanced) === advanced)
      .map((spec) => <ParamField key={spec.id} block={block} spec={spec} />);
  if (specs.length === 0) return null;
  return (
    <section>
      {fields(false)}
      {fields(true).length > 0 && (
        <details>
          <summary>More settings</summary>
          {fields(true)}
        </details>
      )}
    </section>
  );
}

function Ports({ block, info, side }: Props & { side: Side }): ReactNode {
  const ports = side === 'in' ? visibleInputs(info, block) : visibleOutputs(info, block);
  if (ports.length === 0) return null;
  return (
    <section>
      <h2 className="heading">{side === 'in' ? 'Inputs' : 'Outputs'}</h2>
      {ports.map((port) => (
        <div key={port.id} className="field" data-type={port.type}>
          <div className="row">
            <span className="swatch" />
            <span className="clipped">
              {port.title} <span className="muted">· {port.unit ?? PORT_TYPE_NAMES[port.type]}</span>
            </span>
            <span className="field-tools">
              <ExposeTool block={block} title={port.title} exposure={`${side}:${port.id}`} />
              <WireTool block={block} port={port} side={side} />
            </span>
          </div>
          <WireChips block={block} port={port} side={side} />
          {port.help && <p className="field-help">{port.help}</p>}
        </div>
      ))}
    </section>
  );
}

function SubpatchSettings({ block: subpatch }: { block: PatchBlock }): ReactNode {
  const patch = useDocument((state) => state.patch);
  const inside = withContents(patch, [subpatch.id]);
  const fields = patch.blocks
    .filter(({ id }) => inside.has(id))
    .flatMap((block) =>
      (currentCatalogue().get(block.type)?.params ?? [])
        .filter(({ id }) => block.exposed?.includes(`param:${id}`))
        .map((spec) => (
          <ParamField
            key={`${block.id}.${spec.id}`}
            block={block}
            spec={spec}
            label={`${titleOf(block, currentCatalogue())}: ${spec.title}`}
          />
        )),
    );
  return (
    <section>
      {fields.length > 0 ? (
        fields
      ) : (
        <p className="muted">
          To show a parameter or a port here, go inside and press the arrow beside it in the inspector.
        </p>
      )}
      <div className="inspector-buttons">
        <CommandButton id="arrange.enter" />
        <CommandButton id="arrange.ungroup" />
      </div>
    </section>
  );
}

export function BlockInspector({ block }: { block: PatchBlock }): ReactNode {
  const info = currentCatalogue().get(block.type);
  const problems = useProblems((state) => state.problems).filter((problem) => problem.block === block.id);
  const text = useReports(({ reports }) => reports.get(block.id)?.text);
  return (
    <>
      <section>
        <DraftField
          id="block-title"
          className="inspector-title"
          aria-label="Block name"
          value={titleOf(block, currentCatalogue())}
          onCommit={(title) => commit((patch) => changeBlock(patch, block.id, { title: title.trim() || undefined }))}
        />
        <p className="field-help">
          {block.type} · id {block.id}
        </p>
        {text && (
          <p className="inspector-message" data-severity="hint">
            {text}
          </p>
        )}
        {problems.map(({ key, severity, message }) => (
          <p key={key} className="inspector-message" data-severity={severity}>
            {message}
          </p>
        ))}
      </section>
      {block.type === SUBPATCH_TYPE && <SubpatchSettings block={block} />}
      {info ? (
        <>
          <Settings block={block} info={info} />
          <section>
            <h2 className="heading">Help</h2>
            <p>{info.help}</p>
            <p>
              <strong>Example.</strong> {info.example}
            </p>
          </section>
          <Ports block={block} info={info} side="in" />
          <Ports block={block} info={info} side="out" />
        </>
      ) : (
        <section>
          <p>
            This is a placeholder. Its settings and wires are kept as they are, and the rest of the patch runs without
            it.
          </p>
          <pre>{JSON.stringify(block.params ?? {}, null, 2)}</pre>
        </section>
      )}
    </>
  );
}
