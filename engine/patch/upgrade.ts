import { UserError } from '../errors.ts';
import { PATCH_VERSION } from './document.ts';

/** The one place where a patch of another format version is dealt with. Version 1 is the only one so far. */
export function upgradePatch(json: unknown, fileName: string): unknown {
  const version = typeof json === 'object' && json !== null && 'version' in json ? json.version : undefined;
  if (typeof version === 'number' && version > PATCH_VERSION) {
    throw new UserError(
      `${fileName}: this patch has format version ${version}, and this Tutti reads up to ${PATCH_VERSION}. ` +
        'Update Tutti to open it.',
    );
  }
  return json;
}
