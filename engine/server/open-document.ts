import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { basename, dirname } from 'node:path';
import type { Catalogue } from '../block/declaration.ts';
import { UserError } from '../errors.ts';
import { fileFaults, movePatch, writePatchFile } from '../files/patch-file.ts';
import { EMPTY_PATCH, PATCH_EXTENSION, type Patch } from '../patch/document.ts';
import { serializePatch } from '../patch/serialize.ts';
import type { DocumentState } from '../protocol/messages.ts';

export interface DocumentSource {
  readonly patch: Patch;
  readonly folder: string;
  readonly path?: string;
  /** It holds work that is in no file. */
  readonly dirty?: boolean;
}

/** The patch that the editor has open. `change` names the page that made it, if one did. */
export class OpenDocument extends EventEmitter<{ change: [author?: unknown] }> {
  id = randomUUID();
  patch = EMPTY_PATCH;
  folder: string;
  path: string | undefined;
  dirty = false;
  private savedText: string | undefined = serializePatch(EMPTY_PATCH);
  private readonly catalogue: Catalogue;

  constructor(catalogue: Catalogue, folder: string) {
    super();
    this.catalogue = catalogue;
    this.folder = folder;
  }

  get title(): string {
    return this.path ? basename(this.path, PATCH_EXTENSION) : this.patch.name || 'Untitled';
  }

  get state(): DocumentState {
    const { id, title, path, folder, dirty } = this;
    return { id, title, path, folder, dirty, fileFaults: fileFaults(this.patch, this.catalogue, folder) };
  }

  replace({ patch, folder, path, dirty }: DocumentSource): void {
    this.id = randomUUID();
    this.folder = folder;
    this.path = path;
    this.savedText = dirty ? undefined : serializePatch(patch);
    this.change(patch);
  }

  edit(documentId: string, patch: Patch, author: unknown): void {
    if (documentId !== this.id)
      throw new UserError('Another patch has been opened meanwhile, so that change was not made.');
    this.change(patch, author);
  }

  /** Saving in another folder rewrites relative paths, so that they still lead to the same files. */
  async save(path: string | undefined = this.path): Promise<void> {
    if (path === undefined) throw new UserError('This patch has no file yet. Choose Save as.');
    const { id, folder: from } = this;
    const saved = movePatch(this.patch, this.catalogue, from, dirname(path));
    await writePatchFile(path, saved);
    if (id !== this.id) return;
    this.path = path;
    this.folder = dirname(path);
    this.savedText = serializePatch(saved);
    this.change(movePatch(this.patch, this.catalogue, from, this.folder));
  }

  private change(patch: Patch, author?: unknown): void {
    this.patch = patch;
    this.dirty = serializePatch(patch) !== this.savedText;
    this.emit('change', author);
  }
}
