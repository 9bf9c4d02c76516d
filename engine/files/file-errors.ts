import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the name, or choose the file again',
  EACCES: 'you lack permission for it. Choose another place, or change its permissions',
  EPERM: 'you lack permission for it, or another program has it open',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of that path is a file, not a folder',
  EEXIST: 'a file stands in the way of that name',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  EDQUOT: 'your share of the disk is used up. Free some space, or choose another disk',
  EFBIG: 'the file has reached the largest size that this disk allows',
  EROFS: 'that disk is read-only. Choose another place',
  ENAMETOOLONG: 'the name is too long',
  EIO: 'the disk reported an error. Check that it is still connected',
};

/** A system error as a message for the user. A `UserError` passes through. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  return new UserError(`Cannot ${action} ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`, {
    cause: error,
  });
}

/** Opens an ordinary file for reading. A folder, pipe or device is refused, since reading one could hang. */
export function openForReading(path: string): { descriptor: number; size: number } {
  try {
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (stats.isFile()) return { descriptor, size: stats.size };
    closeSync(descriptor);
    throw new UserError(`Cannot read ${path}: ${stats.isDirectory() ? CAUSES.EISDIR : 'it is not an ordinary file'}.`);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The whole of a small file, such as a patch or a list of labels. */
export function readSmallFile(path: string, limit: number): Buffer {
  const { descriptor, size } = openForReading(path);
  try {
    if (size > limit)
      throw new UserError(
        `Cannot read ${path}: it has ${size} bytes, and the limit for this kind of file is ${limit}.`,
      );
    return readFileSync(descriptor);
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    closeSync(descriptor);
  }
}
