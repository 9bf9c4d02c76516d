import { decimalMarkOf, labelOfCell, numberOfCell } from '../../record/table/cells.ts';
import { refuseUnlessText } from '../../record/table/other-kinds.ts';
import { SeriesFile, type SeriesLayout } from '../../record/table/series-file.ts';
import { readHead, type TextFile, withTextFile } from '../../record/table/text-file.ts';
import { numberField, readTsvHeader, type TsvHeader } from './tsv-header.ts';
import { contentOf } from './tsv-layout.ts';

function rateOf(file: TextFile, header: TsvHeader): number | undefined {
  const rates = new Set(header.fields.get('CHANNEL_FREQUENCIES')?.map((cell) => numberOfCell(cell, undefined)));
  if (rates.size > 1) {
    throw file.fault(
      `its channels run at different rates (${[...rates].slice(0, 4).join(', ')} Hz). Export the take as C3D, which gives them one rate.`,
    );
  }
  return numberField(header, 'FREQUENCY') ?? [...rates][0];
}

function analogLayout(file: TextFile): SeriesLayout {
  const header = readTsvHeader(file);
  const { fields, columns: names = [], sample, delimiter } = header;
  if (contentOf(header) !== 'ANALOG') throw file.fault('it holds no analog data. Choose the file that ends in _a.tsv.');
  const isLead = (name: string): boolean => /^(?:sample|frame|time|smpte)$/i.test(name);
  const widest = Math.max(names.length, ...sample.map((cells) => cells.length));
  const listed = fields.get('CHANNEL_NAMES') ?? names.filter((name) => !isLead(name));
  const count = listed.length || widest;
  const lead = Math.max(0, (names.length || widest) - count);
  const time = header.columns ? names.slice(0, lead).findIndex((name) => /^time$/i.test(name)) : lead === 2 ? 1 : -1;
  const columns = Array.from({ length: count }, (_, channel) => lead + channel);
  return {
    format: 'analog-tsv',
    delimiter,
    decimalMark: decimalMarkOf(sample),
    labels: columns.map((_, channel) => labelOfCell(listed[channel] || `Channel ${channel + 1}`)),
    units: fields.has('CHANNEL_UNITS')
      ? columns.map((_, channel) => labelOfCell(fields.get('CHANNEL_UNITS')?.[channel] ?? ''))
      : undefined,
    columns,
    width: lead + count,
    firstRow: (lead === 0 && header.firstEmptyRow) || header.firstRow,
    time: time < 0 ? undefined : { column: time, perSecond: 1 },
    rate: rateOf(file, header),
    firstSample: Math.max(0, Math.round(numberField(header, 'FIRST_SAMPLE') ?? 1) - 1),
    declaredRows: numberField(header, 'NO_OF_SAMPLES') ?? numberField(header, 'CHANNEL_SAMPLE_COUNTS'),
  };
}

/** Opens the `_a.tsv` in which QTM exports analog channels, in its old form or as format 2.0.0. */
export function openAnalogTsv(path: string): SeriesFile {
  const head = readHead(path);
  refuseUnlessText(path, head, 'an analog TSV file');
  return withTextFile(path, head, (file) => new SeriesFile(file, analogLayout(file)));
}
