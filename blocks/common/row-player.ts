import {
  type BlockContext,
  type BlockInstance,
  type Flicks,
  type Schedule,
  UserError,
  wrap,
} from '../../engine/index.ts';
import type { readerInputs, readerParams } from './reader.ts';

/** Where a request falls: an index, or off one end of the file. */
export type RowLookup = number | 'before' | 'after';

/** A span on the scale that requests use. `end` is one step past the last row. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A recording as a reader block opens it. It holds at least one row. */
export interface Rows {
  /** May index further into the file, so that playing can start before all of it has been seen. */
  has(index: number): boolean;
  /** Exact. It may have to index the whole file, so the player asks only at or past the end. */
  count(): number;
  timeAt(index: number): Flicks;
  /** One step past the last row. An estimate will do until `count` has been called or `has` has said no. */
  readonly end: Flicks;
  /** The row that covers a time on the scale of `timeAt`. */
  rowAtTime(time: Flicks): RowLookup;
  /** The file's number for a row, and the reverse. Without them, frame numbers are line numbers. */
  frameAt?(index: number): number;
  rowOfFrame?(frame: number): RowLookup;
  /** Another scale for the `time` input, such as timecode. `span` is asked for only to loop. */
  readonly requestedTime?: { rowAt(time: Flicks): RowLookup; span(): Span };
  /** A row read by the `time` input is stamped with its own time, not the requested one. */
  readonly stampsWithFileTime?: boolean;
  /** Emits the row on the block's outputs, each with this stamp. */
  emit(index: number, stamp: Flicks): void;
  close(): void | Promise<void>;
}

export type ReaderContext = BlockContext<typeof readerInputs, Record<never, never>, ReturnType<typeof readerParams>>;

/** Paces rows by their own times. Stamps go on rising through loops and holds, so that time never runs backwards. */
function pollingSchedule(rows: Rows, context: ReaderContext): Schedule & { anchor(now: Flicks): void } {
  const { params } = context;
  const start = rows.timeAt(0);
  let next = 0;
  let position = start;
  /** Added to the file's times by the loops and holds so far. */
  let shift = 0;
  /** The stamp `from` was due at `at`, and the pace has been `speed` since. */
  let pace = { from: start, at: 0, speed: params.speed };
  const upcomingStamp = (): Flicks => shift + (rows.has(next) ? rows.timeAt(next) : rows.end);

  return {
    anchor(now) {
      const from = pace.from + Math.round((now - pace.at) * pace.speed);
      pace = { from: Math.min(from, upcomingStamp()), at: now, speed: params.speed };
    },
    due() {
      if (!rows.has(next) && params.atEnd === 'noOutput') return Infinity;
      return pace.at + Math.round((upcomingStamp() - pace.from) / pace.speed);
    },
    fire() {
      if (!rows.has(next) && params.atEnd === 'loop') {
        shift += rows.end - start;
        next = 0;
      }
      if (rows.has(next)) {
        position = rows.timeAt(next);
        rows.emit(next++, position + shift);
      } else if (params.atEnd === 'pause') {
        rows.emit(next - 1, rows.end + shift);
        shift += rows.end - rows.timeAt(next - 1);
      }
      if (!rows.has(next) && (params.atEnd === 'stop' || context.playOnce)) context.finish();
    },
    recording: {
      start,
      get end() {
        return rows.end;
      },
      get position() {
        return position;
      },
      seek(time, now) {
        const row = rows.rowAtTime(time);
        next = row === 'before' ? 0 : row === 'after' ? rows.count() - 1 : row;
        position = rows.timeAt(next);
        shift = 0;
        pace = { from: Math.min(time, position), at: now, speed: params.speed };
      },
    },
  };
}

/** Answers the `bang`, `line`, `time` and `frame` inputs. */
function requestHandler(rows: Rows, context: ReaderContext): () => void {
  const { inputs, params } = context;
  let bangs = 0;
  const rowOfLine = (line: number): RowLookup => (line < 0 ? 'before' : rows.has(line) ? line : 'after');
  const lines = (): Span => ({ start: 0, end: rows.count() });
  const frames = (): Span => ({
    start: rows.frameAt?.(0) ?? 0,
    end: (rows.frameAt?.(rows.count() - 1) ?? rows.count() - 1) + 1,
  });
  const fileTimes = (): Span => {
    rows.count();
    return { start: rows.timeAt(0), end: rows.end };
  };

  /** The row for a request under the end mode, and how many times the file was gone round to reach it. */
  const locate = (request: number, find: (request: number) => RowLookup, span: () => Span) => {
    const found = find(request);
    if (typeof found === 'number') return { row: found, laps: 0 };
    if (found === 'after' && (params.atEnd === 'stop' || context.playOnce)) context.finish();
    else if (params.atEnd === 'pause') return { row: found === 'before' ? 0 : rows.count() - 1, laps: 0 };
    else if (params.atEnd === 'loop') {
      const { start, end } = span();
      const row = find(start + wrap(request - start, end - start));
      if (typeof row === 'number') return { row, laps: Math.floor((request - start) / (end - start)) };
    }
    return undefined;
  };
  const emitOwnTime = (found: ReturnType<typeof locate>): void => {
    if (found) rows.emit(found.row, rows.timeAt(found.row) + found.laps * (rows.end - rows.timeAt(0)));
  };

  return () => {
    const { bang, line, frame, time } = inputs;
    if (bang.fresh) emitOwnTime(locate(bangs++, rowOfLine, lines));
    else if (line.value !== undefined) emitOwnTime(locate(line.value, rowOfLine, lines));
    else if (frame.value !== undefined)
      emitOwnTime(locate(frame.value, (wanted) => rows.rowOfFrame?.(wanted) ?? rowOfLine(wanted), frames));
    else if (time.value !== undefined) {
      const scale = rows.requestedTime ?? { rowAt: (wanted: Flicks) => rows.rowAtTime(wanted), span: fileTimes };
      const found = locate(
        time.value.flicks,
        (wanted) => scale.rowAt(wanted),
        () => scale.span(),
      );
      if (found && !rows.stampsWithFileTime) rows.emit(found.row, time.value.flicks);
      else emitOwnTime(found);
    }
  };
}

/** Makes a reader block of a file's rows, with every activation and end mode. */
export function playRows(context: ReaderContext, open: (path: string) => Rows | Promise<Rows>): BlockInstance {
  let rows: Rows | undefined;
  let schedule: ReturnType<typeof pollingSchedule> | undefined;
  let handleRequest: (() => void) | undefined;
  const opened = (file: Rows): void => {
    rows = file;
    if (context.params.activation === 'polling') schedule = pollingSchedule(file, context);
    else handleRequest = requestHandler(file, context);
  };
  return {
    start() {
      if (context.params.file === '') throw new UserError('No file is chosen. Choose one to read.');
      const file = open(context.params.file);
      return file instanceof Promise ? file.then(opened) : opened(file);
    },
    begin: (now) => schedule?.recording?.seek(schedule.recording.start, now),
    changed: () => schedule?.anchor(context.now()),
    process: () => handleRequest?.(),
    stop: () => rows?.close(),
    get schedule() {
      return schedule;
    },
  };
}
