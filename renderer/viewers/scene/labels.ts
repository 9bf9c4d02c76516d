import { CANVAS_FONT } from '../palette.ts';
import { prepareCanvas } from '../surface.ts';
import type { Dot } from './figures.ts';
import type { Stage } from './stage.ts';

const OFFSET = 10;
const LINE_HEIGHT = 11;

interface LabelStyle {
  readonly showsAll: boolean;
  /** These get a ring and their full name. */
  readonly marked: readonly (string | undefined)[];
  readonly color: string;
}

/** A label that would cover another is left out; zooming in, or pointing at its marker, shows it. */
export function drawLabels(canvas: HTMLCanvasElement, stage: Stage, dots: readonly Dot[], style: LabelStyle): void {
  const context = prepareCanvas(canvas);
  if (!context) return;
  Object.assign(context, {
    font: CANVAS_FONT,
    fillStyle: style.color,
    strokeStyle: style.color,
    textBaseline: 'middle',
    lineWidth: 1.5,
  });
  const isMarked = ({ label }: Dot): boolean => style.marked.includes(label);
  const drawn: { x: number; y: number; width: number }[] = [];
  for (const dot of [...dots.filter(isMarked), ...dots.filter((other) => style.showsAll && !isMarked(other))]) {
    const at = stage.onScreen(dot);
    if (!at) continue;
    const text = isMarked(dot) ? dot.label : dot.label.slice(dot.label.indexOf(':') + 1);
    const { width } = context.measureText(text);
    const covers = drawn.some(
      ({ x, y, width: other }) => Math.abs(y - at.y) < LINE_HEIGHT && at.x < x + other + 4 && x < at.x + width + 4,
    );
    if (covers && !isMarked(dot)) continue;
    drawn.push({ ...at, width });
    context.fillText(text, at.x + OFFSET, at.y);
    if (!isMarked(dot)) continue;
    context.beginPath();
    context.arc(at.x, at.y, 7, 0, 2 * Math.PI);
    context.stroke();
  }
}
